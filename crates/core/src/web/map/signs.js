// What helps a reader to find their way on a map: the names of its streets, and its scale.

/** @import { Layer, Point, Scene } from "./scene.js" */
/** @import { Room } from "./room.js" */
/** @import { Viewport } from "./viewport.js" */
import { svg } from "./elements.js";
import { boxAt, widthOf } from "./room.js";

/** Streets are named once there are at least so many square pixels for each named piece of street in view. */
const AREA_FOR_A_STREET = 700;
/** A name is tried on so many of its street's longest parts. */
const TRIES = 5;
const TEXT_HEIGHT = 14;

/** @typedef {{from: Point, to: Point, length: number}} Part A straight part of a street, in pixels. */

/**
 * The part of a straight line that is inside a frame, if there is any.
 * @param {Point[]} ends
 * @param {Point} size
 * @returns {Part[]}
 */
function clipped([from, to], size) {
  let [start, end] = [0, 1];
  for (const axis of [0, 1]) {
    const step = to[axis] - from[axis] || 1e-9;
    const crossings = [-from[axis] / step, (size[axis] - from[axis]) / step];
    [start, end] = [Math.max(start, Math.min(...crossings)), Math.min(end, Math.max(...crossings))];
  }
  const length = (end - start) * Math.hypot(to[0] - from[0], to[1] - from[1]);
  return length > 0 ? [{ from: between(from, to, start), to: between(from, to, end), length }] : [];
}

/** @type {(from: Point, to: Point, share: number) => Point} */
const between = (from, to, share) => [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];

/**
 * The names of the streets in view, each once and along its street, if the map is close enough.
 * @param {Scene} scene
 * @param {Layer[]} layers
 * @param {Viewport} viewport
 * @param {Room} room
 */
export function nameStreets(scene, layers, viewport, room) {
  const lines = layers.filter((layer) => layer.mark === "line" && layer.is_named_along);
  const shapes = lines.flatMap((layer) => scene.within(layer.shapes, viewport.box())).filter((at) => scene.nameOf(at));
  if (shapes.length * AREA_FOR_A_STREET > viewport.size[0] * viewport.size[1]) return [];

  /** @type {Map<string, {parts: Part[], length: number}>} */
  const streets = new Map();
  for (const shape of shapes) {
    const street = streets.get(scene.nameOf(shape)) ?? { parts: [], length: 0 };
    streets.set(scene.nameOf(shape), street);
    for (const part of scene.segments(shape).flatMap((ends) => clipped(ends.map(viewport.toScreen), viewport.size))) {
      street.parts.push(part);
      street.length += part.length;
    }
  }
  const longestFirst = [...streets].sort((a, b) => b[1].length - a[1].length);
  return longestFirst.flatMap(([name, { parts, length }]) => {
    const width = widthOf(name, "11px");
    return length < 0.8 * width ? [] : nameAlong(name, width, parts, room);
  });
}

/**
 * A street's name on one of its longest parts, if any of them has room.
 * @param {string} name
 * @param {number} width
 * @param {Part[]} parts
 * @param {Room} room
 */
function nameAlong(name, width, parts, room) {
  // A slanting name takes a chain of small boxes.
  const offsets = Array.from({ length: Math.ceil(width / 10) + 1 }, (_, i) => Math.min(10 * i, width) - width / 2);
  for (const { from, to } of parts.sort((a, b) => b.length - a.length).slice(0, TRIES)) {
    const angle = Math.atan((to[1] - from[1]) / (to[0] - from[0])) || 0;
    for (const [x, y] of [0.5, 0.25, 0.75].map((share) => between(from, to, share))) {
      const boxes = offsets.map((offset) =>
        boxAt([x + offset * Math.cos(angle), y + offset * Math.sin(angle)], TEXT_HEIGHT, TEXT_HEIGHT),
      );
      const transform = `translate(${x} ${y}) rotate(${(angle * 180) / Math.PI})`;
      if (room.take(...boxes)) return [svg("text", { class: "street", transform }, name)];
    }
  }
  return [];
}

/**
 * A round distance in the frame's bottom left corner, if the scene's scale is known.
 * @param {Scene} scene
 * @param {Viewport} viewport
 * @param {Room} room
 */
export function drawScale(scene, viewport, room) {
  if (!scene.data.units_per_metre) return [];
  const pixelsPerMetre = scene.data.units_per_metre * viewport.scale;
  const most = Math.min(110, viewport.size[0] / 4) / pixelsPerMetre;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = Number(
    ([5, 2].map((digit) => digit * power).find((metres) => metres <= most) ?? power).toPrecision(1),
  );
  const [width, y] = [metres * pixelsPerMetre, viewport.size[1] - 9];
  room.take([0, y - 20, width + 18, y + 9]);
  const words = metres >= 1000 ? `${metres / 1000} km` : `${metres} m`;
  return [
    svg(
      "g",
      { class: "scale" },
      svg("path", { d: `M10 ${y - 5}v5h${width}v-5` }),
      svg("text", { x: 10 + width / 2, y: y - 11 }, words),
    ),
  ];
}
