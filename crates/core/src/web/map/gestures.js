// Turns the mouse, fingers and keys into movements of a map.

/** @import { Point } from "./scene.js" */
/** @import { MapView } from "./map.js" */

/** A pointer that has moved further than this many pixels is dragging, and not tapping. */
const TAP_SLIP = 6;
/** How near, in pixels, a pointer must come to something. A finger is less exact than a mouse. */
const REACH = { mouse: 8, finger: 22 };
/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-80, 0], ArrowRight: [80, 0], ArrowUp: [0, -80], ArrowDown: [0, 80] };
export const ZOOM_STEP = 1.6;

/** @param {MapView} map */
export function followGestures(map) {
  const { frame } = map;
  /** @type {Map<number, Point>} */
  const pointers = new Map();
  let slip = 0;
  /** @type {(event: MouseEvent) => Point} */
  const pixelOf = (event) => {
    const { x, y } = frame.getBoundingClientRect();
    return [event.clientX - x - frame.clientLeft, event.clientY - y - frame.clientTop];
  };
  /** @type {(one: Point, other: Point) => number} */
  const apart = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);

  frame.addEventListener("pointerdown", (event) => {
    frame.setPointerCapture(event.pointerId);
    slip = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, pixelOf(event));
  });
  frame.addEventListener("pointermove", (event) => {
    const [before, now] = [pointers.get(event.pointerId), pixelOf(event)];
    if (!before) return map.point(map.find(now, REACH.mouse));
    const other = [...pointers.values()].find((pointer) => pointer !== before);
    pointers.set(event.pointerId, now);
    slip += apart(now, before);
    if (other)
      map.show(map.viewport.zoomedBy(Math.max(1, apart(now, other)) / Math.max(1, apart(before, other)), other));
    else map.show(map.viewport.movedBy([before[0] - now[0], before[1] - now[1]]));
  });
  frame.addEventListener("pointerup", (event) => {
    const isTap = pointers.delete(event.pointerId) && slip <= TAP_SLIP;
    if (isTap) map.onTap(pixelOf(event), event.pointerType === "mouse" ? REACH.mouse : REACH.finger);
  });
  frame.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  frame.addEventListener("pointerleave", () => map.point(undefined));
  frame.addEventListener(
    "wheel",
    (event) => {
      // A whole map cannot shrink, so the page scrolls on instead.
      if (map.viewport.zoom === 1 && event.deltaY >= 0) return;
      event.preventDefault();
      map.show(map.viewport.zoomedBy(Math.exp((-event.deltaY * (event.deltaMode ? 30 : 1)) / 400), pixelOf(event)));
    },
    { passive: false },
  );
  frame.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) map.show(map.viewport.movedBy(ARROWS[event.key]));
    else if (event.key === "+" || event.key === "=") map.show(map.viewport.zoomedBy(ZOOM_STEP));
    else if (event.key === "-") map.show(map.viewport.zoomedBy(1 / ZOOM_STEP));
    else if (event.key === "0" || event.key === "Home") map.fit();
    else return;
    event.preventDefault();
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    map.point(undefined);
    map.choose(undefined);
  });
}
