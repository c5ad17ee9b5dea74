// What a map draws, as `scene.rs` writes it, and the geometry of its shapes.

/** @typedef {[number, number]} Point */
/** @typedef {[number, number, number, number]} Box The least x and y, and then the greatest. */

/**
 * Shapes that are drawn alike.
 * @typedef {object} Layer
 * @property {"line" | "area" | "dot" | "ring" | "square" | "cross"} mark
 * @property {string} colour The name of a variable of the style sheet, without its dashes.
 * @property {number} width In pixels.
 * @property {number} opacity
 * @property {number} dash The length of its dashes, or 0.
 * @property {string | null} title What a card says of its shapes. Without one, they cannot be pointed at.
 * @property {boolean} [is_named_along] Whether its shapes are streets, whose names are written along them.
 * @property {number | null} site The number of the site that it belongs to.
 * @property {number[]} shapes The position of its first shape, and then the step to each next one.
 */

/**
 * A numbered site, a place that needs attention, or the name of an area.
 * @typedef {object} Marker
 * @property {"open" | "new" | "closing" | "alert" | "caption"} kind
 * @property {Point} at
 * @property {string} name
 * @property {string} label The name, cut short.
 * @property {number | null} site
 * @property {string} colour
 * @property {number} radius It is 0 for a site that may shrink to a dot where room is short.
 * @property {boolean} is_starred
 */

/** @typedef {{layers: Layer[], markers: Marker[]}} View */

/**
 * @typedef {object} SceneData
 * @property {Point} size
 * @property {number | null} units_per_metre
 * @property {number[][]} shapes Each is its first point and then its steps, x and y in turn.
 * @property {string[]} names
 * @property {number[]} shape_names For each shape, 0 or the number of its name.
 * @property {View} backdrop What is drawn behind every view.
 * @property {Record<string, View>} views
 */

/** The shapes that all the maps of a page share. */
export class Scene {
  /** @param {SceneData} data */
  constructor(data) {
    this.data = data;
    this.boxes = new Float64Array(4 * data.shapes.length);
    data.shapes.forEach((points, shape) => {
      let [left, top, right, bottom] = [points[0], points[1], points[0], points[1]];
      for (let i = 2; i < points.length; i += 2) {
        const x = (points[i] += points[i - 2]);
        const y = (points[i + 1] += points[i - 1]);
        left = Math.min(left, x);
        top = Math.min(top, y);
        right = Math.max(right, x);
        bottom = Math.max(bottom, y);
      }
      this.boxes.set([left, top, right, bottom], 4 * shape);
    });
    const [left, top, right, bottom] = data.shapes.length ? this.around([...data.shapes.keys()]) : [0, 0, 0, 0];
    /**
     * How far a map can be moved. It holds the shapes that lie outside the scene's size too, such as a row that was left out.
     * @type {Box}
     */
    this.bounds = [Math.min(0, left), Math.min(0, top), Math.max(data.size[0], right), Math.max(data.size[1], bottom)];
    for (const { shapes } of [data.backdrop, ...Object.values(data.views)].flatMap((view) => view.layers)) {
      for (let i = 1; i < shapes.length; i++) shapes[i] += shapes[i - 1];
    }
  }

  /** Reads the scene that the page holds. */
  static ofPage() {
    return new Scene(JSON.parse(document.getElementById("scene")?.textContent ?? ""));
  }

  /** @param {number} shape */
  nameOf(shape) {
    return this.data.names[this.data.shape_names[shape] - 1] ?? "";
  }

  /**
   * Those of some shapes that may reach into a box.
   * @param {number[]} shapes
   * @param {Box} box
   */
  within(shapes, [left, top, right, bottom]) {
    const { boxes } = this;
    return shapes.filter(
      (at) =>
        boxes[4 * at] <= right && boxes[4 * at + 1] <= bottom && boxes[4 * at + 2] >= left && boxes[4 * at + 3] >= top,
    );
  }

  /**
   * The least box around some shapes.
   * @param {number[]} shapes
   * @returns {Box}
   */
  around(shapes) {
    /** @type {(side: number, pick: (a: number, b: number) => number) => number} */
    const edge = (side, pick) => shapes.map((at) => this.boxes[4 * at + side]).reduce((a, b) => pick(a, b));
    return [edge(0, Math.min), edge(1, Math.min), edge(2, Math.max), edge(3, Math.max)];
  }

  /**
   * The straight parts of a shape. A dot has one, of no length.
   * @param {number} shape
   * @returns {[Point, Point][]}
   */
  segments(shape) {
    const points = this.data.shapes[shape];
    const last = points.length - 2;
    /** @type {(i: number) => Point} */
    const at = (i) => [points[Math.min(i, last)], points[Math.min(i, last) + 1]];
    return Array.from({ length: Math.max(1, last / 2) }, (_, i) => [at(2 * i), at(2 * i + 2)]);
  }

  /**
   * Whether a point is inside an area, which it is if a ray to its right crosses the outline an odd number of times.
   * @param {number} shape
   * @param {Point} point
   */
  holds(shape, [x, y]) {
    const crossed = this.segments(shape).filter(
      ([[x0, y0], [x1, y1]]) => y0 > y !== y1 > y && x0 + ((y - y0) / (y1 - y0)) * (x1 - x0) > x,
    );
    return crossed.length % 2 === 1;
  }

  /**
   * The shape that is nearest to a point, among those within `reach` of it. A dot wins over a line that passes close by, and
   * an area wins over every line in it.
   * @param {Layer[]} layers
   * @param {Point} point
   * @param {number} reach
   */
  nearest(layers, [x, y], reach) {
    let [best, least] = [/** @type {{layer: Layer, shape: number} | undefined} */ (undefined), Infinity];
    for (const layer of layers.filter((layer) => layer.title !== null)) {
      for (const shape of this.within(layer.shapes, [x - reach, y - reach, x + reach, y + reach])) {
        if (layer.mark === "area") {
          if (least >= 0 && this.holds(shape, [x, y])) [best, least] = [{ layer, shape }, -Number.MIN_VALUE];
          continue;
        }
        for (const [[x0, y0], [x1, y1]] of this.segments(shape)) {
          const [dx, dy] = [x1 - x0, y1 - y0];
          const along = Math.max(0, Math.min(1, ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy) || 0));
          const distance = Math.hypot(x0 + along * dx - x, y0 + along * dy - y);
          const rank = distance - (layer.mark === "line" ? 0 : reach / 2);
          if (distance <= reach && rank <= least) [best, least] = [{ layer, shape }, rank];
        }
      }
    }
    return best;
  }
}
