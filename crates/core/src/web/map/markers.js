// The numbered sites on a map, and their names.

/** @import { Marker, Point } from "./scene.js" */
/** @import { Room } from "./room.js" */
/** @import { Viewport } from "./viewport.js" */
import { svg } from "./elements.js";
import { boxAt, widthOf } from "./room.js";

/** A marker has its full size if there are at least so many square pixels for each one in view. */
const AREA_FOR_A_MARKER = 8000;
/** With more markers in view than this, they are dots without numbers or names until the reader zooms in. */
const MOST_ARRANGED = 250;
/** A disc needs this radius to hold its number. */
const LEAST_RADIUS = 8.5;
/** A longer name than this is written on two lines. */
const LONGEST_LINE = 15;
const STAR = "M0-7L2-2.3L6.7-2.2L3.1 1L4.1 5.7L0 3.2L-4.1 5.7L-3.1 1L-6.7-2.2L-2-2.3Z";

/** @typedef {{marker: Marker, at: Point, radius: number}} Placed A marker, and where on the screen it is drawn. */

/**
 * Gives each marker in view a place. One that would cover another moves aside, once all the others have theirs.
 * @param {Marker[]} markers
 * @param {Viewport} viewport
 * @param {Room} room
 * @returns {Placed[]}
 */
export function placeMarkers(markers, viewport, room) {
  const shown = markers.filter((marker) => viewport.shows(marker.at));
  const area = viewport.size[0] * viewport.size[1];
  const shrink = Math.min(1, Math.sqrt(area / (AREA_FOR_A_MARKER * Math.max(30, shown.length))));
  const isCrowded = shown.length > MOST_ARRANGED;
  /** @type {(marker: Marker) => boolean} */
  const isADot = (marker) => isCrowded || (marker.radius === 0 && area < (AREA_FOR_A_MARKER / 2) * shown.length);
  const placed = shown.map((marker) => ({
    marker,
    at: viewport.toScreen(marker.at),
    radius: isADot(marker) ? 4 : Math.max(LEAST_RADIUS, marker.radius * shrink),
  }));
  const covering = placed.filter(({ at, radius }) => !isCrowded && !room.take(boxAt(at, 2 * radius, 2 * radius)));
  for (const one of covering) {
    one.at = room.takeBeside(one.at, [2 * one.radius + 2, 2 * one.radius + 2], [-5, 0, 5, 11, 18, 28, 40]) ?? one.at;
  }
  return placed;
}

/**
 * The threads from the markers that have moved aside to their true places.
 * @param {Placed[]} markers
 * @param {Viewport} viewport
 */
export function drawThreads(markers, viewport) {
  const ends = markers.map(({ marker, at }) => [`${at}`, `${viewport.toScreen(marker.at)}`]);
  return ends
    .filter(([from, to]) => from !== to)
    .map(([from, to]) => svg("path", { class: "thread", d: `M${from}L${to}` }));
}

/**
 * A marker's disc, with its number and its badges.
 * @param {Placed} placed
 * @param {boolean} isSelected
 */
export function drawMarker({ marker, at, radius }, isSelected) {
  const classes = `marker ${marker.kind} ink-${marker.colour}${isSelected ? " selected" : ""}`;
  const group = svg("g", { class: classes, transform: `translate(${at})`, "data-site": marker.site ?? "" });
  group.append(svg("circle", { class: "disc", r: radius }));
  const number = radius < LEAST_RADIUS ? "" : String(marker.site ?? "!");
  group.append(svg("text", { "font-size": Math.min(13, (2.9 * radius) / (number.length + 0.9)) }, number));
  /** @type {(side: number, kind: string, ...parts: Node[]) => SVGElement} */
  const badge = (side, kind, ...parts) =>
    svg("g", { class: kind, transform: `translate(${side * (radius * 0.8 + 1)} ${-radius * 0.8 - 1})` }, ...parts);
  /** @type {(sign: string) => Node[]} */
  const inACircle = (sign) => [svg("circle", { r: 5.5 }), svg("path", { d: sign })];
  if (marker.kind === "new") group.append(badge(1, "badge plus", ...inACircle("M-3 0h6M0-3v6")));
  if (marker.kind === "closing")
    group.append(badge(1, "badge cross", ...inACircle("M-2.3-2.3l4.6 4.6m0-4.6l-4.6 4.6")));
  if (marker.is_starred) group.append(badge(-1, "star", svg("path", { d: STAR })));
  return group;
}

/**
 * A name as one line, or as two that are about equally long.
 * @param {string} label
 */
function linesOf(label) {
  const spaces = [...label.matchAll(/ /g)].map((space) => space.index);
  const [cut] = spaces.sort((a, b) => Math.abs(2 * a - label.length) - Math.abs(2 * b - label.length));
  // A name that runs from right to left is between marks of direction, which must stay on one line.
  return label.length <= LONGEST_LINE || !cut || /\p{Cf}/u.test(label)
    ? [label]
    : [label.slice(0, cut), label.slice(cut + 1)];
}

/**
 * The names of the markers, each where it covers nothing. A marker without room has only its number until the reader
 * zooms in.
 * @param {Placed[]} markers
 * @param {Room} room
 */
export function nameMarkers(markers, room) {
  const isSmall = room.size[0] < 500;
  const size = isSmall || markers.length > 20 ? 10.5 : 12;
  // The sites that change matter most to a reader, so they choose first.
  let waiting = markers.filter(({ radius }) => radius >= LEAST_RADIUS);
  waiting.sort((a, b) => Number(a.marker.kind === "open") - Number(b.marker.kind === "open"));
  /** @type {SVGElement[]} */
  const names = [];
  // Every name that fits beside its disc is placed before any that must stand further off.
  for (const gap of isSmall ? [2, 14] : [2, 14, 30, 50]) {
    waiting = waiting.filter((placed) => {
      const drawn = nameMarker(placed, size, gap, room);
      names.push(...drawn);
      return !drawn.length;
    });
  }
  return names;
}

/**
 * A marker's name at so many pixels from its disc, with a thread if that is far. It is empty if there is no room.
 * @param {Placed} placed
 * @param {number} size The height of its letters.
 * @param {number} gap
 * @param {Room} room
 */
function nameMarker({ marker, at, radius }, size, gap, room) {
  const lines = linesOf(marker.label);
  const width = Math.max(...lines.map((line) => widthOf(line, `600 ${size}px`))) + 4;
  const height = (size + 1) * lines.length + 4;
  const middle = room.takeBeside(at, [width, height], [radius + gap]);
  if (!middle) return [];
  const end = [width, height].map((side, axis) =>
    Math.max(middle[axis] - side / 2, Math.min(middle[axis] + side / 2, at[axis])),
  );
  const isApart = Math.hypot(end[0] - at[0], end[1] - at[1]) > radius + 8;
  const texts = lines.map((line, row) =>
    svg("text", { x: middle[0], y: middle[1] + (size + 1) * (row - (lines.length - 1) / 2) }, line),
  );
  const label = svg("g", { class: `label ${marker.kind}`, "font-size": size }, ...texts);
  return isApart ? [svg("path", { class: "thread", d: `M${at}L${end}` }), label] : [label];
}

/**
 * The names of a backdrop's areas, as far as the sites have left room.
 * @param {Marker[]} markers
 * @param {Viewport} viewport
 * @param {Room} room
 */
export function nameAreas(markers, viewport, room) {
  return markers
    .filter((marker) => viewport.shows(marker.at))
    .slice(0, MOST_ARRANGED)
    .flatMap(({ at, label }) => {
      const [pixel, width] = [viewport.toScreen(at), widthOf(label, "italic 12px") + 8];
      const middle = room.take(boxAt(pixel, width, 17)) ? pixel : room.takeBeside(pixel, [width, 17], [-6, 4]);
      return middle ? [svg("text", { class: "caption", x: middle[0], y: middle[1] }, label)] : [];
    });
}
