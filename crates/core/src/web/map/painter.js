// Draws the layers of a map on a canvas, which stays quick with a million streets.

/** @import { Layer, Scene } from "./scene.js" */
/** @import { Viewport } from "./viewport.js" */

/** Short paths are drawn far faster than one long one. */
const SHAPES_IN_A_PATH = 400;
/** A layer's width is meant for a frame of this many pixels. */
const USUAL_FRAME = 700;

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Scene} scene
 * @param {Layer[]} layers
 * @param {Viewport} viewport
 * @param {number} density The canvas's own pixels to one of the page.
 */
export function paint(canvas, scene, layers, viewport, density) {
  [canvas.width, canvas.height] = viewport.size.map((pixels) => Math.max(1, Math.round(pixels * density)));
  const [pen, style] = [canvas.getContext("2d"), getComputedStyle(canvas)];
  if (!pen) return;
  pen.scale(density, density);
  // Marks shrink with a small frame, and thin ones grow as the map is magnified.
  const growth = Math.sqrt(Math.min(1, Math.max(...viewport.size) / USUAL_FRAME) * viewport.zoom);
  const [origin, box] = [viewport.toScreen([0, 0]), viewport.box(20)];
  for (const layer of layers) {
    const width = Math.min(
      layer.width * growth,
      Math.max(layer.width, layer.mark === "line" ? 2.6 * layer.width ** 0.5 : 11),
    );
    pen.strokeStyle = pen.fillStyle = style.getPropertyValue(`--${layer.colour}`);
    pen.globalAlpha = layer.opacity;
    pen.lineWidth = layer.mark === "line" ? width : layer.mark === "ring" ? 1 : 2;
    pen.lineCap = width > 1.5 ? "round" : "butt";
    pen.lineJoin = width > 1.5 ? "round" : "bevel";
    pen.setLineDash(layer.dash ? [layer.dash, 5] : []);
    const shapes = scene.within(layer.shapes, box);
    // Two areas in one path would have a hole where they overlap.
    const [batch, isSign] = [layer.mark === "area" ? 1 : SHAPES_IN_A_PATH, !["line", "area"].includes(layer.mark)];
    for (let first = 0; first < shapes.length; first += batch) {
      pen.beginPath();
      for (const shape of shapes.slice(first, first + batch)) {
        const points = scene.data.shapes[shape];
        for (let i = 0; i < points.length; i += 2) {
          const x = origin[0] + points[i] * viewport.scale;
          const y = origin[1] + points[i + 1] * viewport.scale;
          if (isSign) trace(pen, layer.mark, x, y, width / 2);
          else if (i === 0) pen.moveTo(x, y);
          else pen.lineTo(x, y);
        }
      }
      if (layer.mark === "area") pen.fill("evenodd");
      else if (layer.mark === "dot" || layer.mark === "square") pen.fill();
      else pen.stroke();
    }
  }
}

/**
 * Adds the outline of a mark at one point to the pen's path.
 * @param {CanvasRenderingContext2D} pen
 * @param {Layer["mark"]} mark
 * @param {number} x
 * @param {number} y
 * @param {number} radius
 */
function trace(pen, mark, x, y, radius) {
  if (mark === "square") return pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  if (mark === "cross") {
    for (const side of [radius, -radius]) {
      pen.moveTo(x - radius, y - side);
      pen.lineTo(x + radius, y + side);
    }
    return;
  }
  pen.moveTo(x + radius, y);
  pen.arc(x, y, radius, 0, 2 * Math.PI);
}
