// Which part of a scene a frame shows.

/** @import { Box, Point, Scene } from "./scene.js" */

const MOST_ZOOM = 1000;
/** The pixels that are kept free around the whole map, for the markers at its edge. */
const MARGIN = 26;

/** A viewport never changes. Moving it gives another. */
export class Viewport {
  /**
   * @param {Scene} scene
   * @param {Point} size The size of the frame, in pixels.
   * @param {Point} [middle] The point of the scene in the middle of the frame.
   * @param {number} [zoom] How many times it is magnified. At 1, the scene's size just fits.
   */
  constructor(scene, size, middle = [scene.data.size[0] / 2, scene.data.size[1] / 2], zoom = 1) {
    const [extent, [left, top, right, bottom]] = [scene.data.size, scene.bounds];
    this.scene = scene;
    this.size = size;
    /** @type {Point} */
    this.middle = [Math.max(left, Math.min(right, middle[0])), Math.max(top, Math.min(bottom, middle[1]))];
    this.zoom = Math.max(1, Math.min(MOST_ZOOM, zoom));
    const room = size.map((pixels) => Math.max(1, pixels - 2 * MARGIN));
    /** The pixels to one unit of the scene. */
    this.scale = this.zoom * Math.min(room[0] / Math.max(1, extent[0]), room[1] / Math.max(1, extent[1]));
  }

  /** @type {(point: Point) => Point} */
  toScreen = ([x, y]) => [
    (x - this.middle[0]) * this.scale + this.size[0] / 2,
    (y - this.middle[1]) * this.scale + this.size[1] / 2,
  ];

  /** @type {(pixel: Point) => Point} */
  toScene = ([x, y]) => [
    (x - this.size[0] / 2) / this.scale + this.middle[0],
    (y - this.size[1] / 2) / this.scale + this.middle[1],
  ];

  /**
   * The part of the scene that is in the frame, or within so many pixels of it.
   * @returns {Box}
   */
  box(pixels = 0) {
    return [...this.toScene([-pixels, -pixels]), ...this.toScene([this.size[0] + pixels, this.size[1] + pixels])];
  }

  /**
   * Whether a point of the scene is in the frame, and at least so many pixels from its edge.
   * @param {Point} point
   */
  shows(point, pixels = 0) {
    return this.toScreen(point).every((value, axis) => value >= pixels && value <= this.size[axis] - pixels);
  }

  /** @param {Point} middle */
  centredOn(middle, zoom = this.zoom) {
    return new Viewport(this.scene, this.size, middle, zoom);
  }

  /** @param {Point} pixels */
  movedBy([right, down]) {
    return this.centredOn([this.middle[0] + right / this.scale, this.middle[1] + down / this.scale]);
  }

  /**
   * Magnified about one pixel, which stays where it is.
   * @param {number} factor
   * @param {Point} [pixel]
   */
  zoomedBy(factor, pixel = [this.size[0] / 2, this.size[1] / 2]) {
    const zoomed = this.centredOn(this.middle, this.zoom * factor);
    const [x, y] = zoomed.toScreen(this.toScene(pixel));
    return zoomed.movedBy([x - pixel[0], y - pixel[1]]);
  }

  /**
   * With a box well inside the frame, but magnified no more than `most` times.
   * @param {Box} box
   * @param {number} most
   */
  fittedTo([left, top, right, bottom], most) {
    const scale = 0.7 * Math.min(this.size[0] / (right - left), this.size[1] / (bottom - top));
    return this.centredOn([(left + right) / 2, (top + bottom) / 2], Math.min(most, (this.zoom * scale) / this.scale));
  }
}
