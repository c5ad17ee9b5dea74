// Keeps the markers and the names on a map from covering each other.

/** @import { Box, Point } from "./scene.js" */

const ruler = document.createElement("canvas").getContext("2d");

/**
 * The width in pixels of some text in the page's typeface.
 * @param {string} text
 * @param {string} font The weight and the size, such as "600 13px".
 */
export function widthOf(text, font) {
  if (!ruler) return 8 * text.length;
  ruler.font = `${font} system-ui, sans-serif`;
  return ruler.measureText(text).width;
}

/** @type {(middle: Point, width: number, height: number) => Box} */
export const boxAt = ([x, y], width, height) => [x - width / 2, y - height / 2, x + width / 2, y + height / 2];

/** The room in a frame. Whatever asks first gets it. */
export class Room {
  /** @param {Point} size */
  constructor(size) {
    this.size = size;
    /** @type {Box[]} */
    this.taken = [];
  }

  /**
   * Takes all of some boxes if they are inside the frame and free, and says whether it did.
   * @param {...Box} boxes
   */
  take(...boxes) {
    /** @type {(box: Box) => boolean} */
    const isFree = ([left, top, right, bottom]) =>
      Math.min(left, top, this.size[0] - right, this.size[1] - bottom) >= 0 &&
      this.taken.every((other) => right <= other[0] || bottom <= other[1] || other[2] <= left || other[3] <= top);
    return boxes.every(isFree) && this.taken.push(...boxes) > 0;
  }

  /**
   * Takes a box beside a point, as near as there is room, and returns its middle.
   * @param {Point} point
   * @param {Point} size The box's width and height.
   * @param {number[]} gaps The distances to try between the point and the box.
   * @returns {Point | undefined}
   */
  takeBeside([x, y], [width, height], gaps) {
    const sides = [
      [1, 0],
      [-1, 0],
      [0, -1],
      [0, 1],
      [1, -1],
      [1, 1],
      [-1, -1],
      [-1, 1],
    ];
    for (const gap of gaps) {
      for (const [right, down] of sides) {
        /** @type {Point} */
        const middle = [x + right * (gap + width / 2), y + down * ((right ? gap / 2 : gap) + height / 2)];
        if (this.take(boxAt(middle, width, height))) return middle;
      }
    }
    return undefined;
  }
}
