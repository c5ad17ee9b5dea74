// One map on a page. The report, the import's preview and the workbench all draw theirs with it.

/** @import { Layer, Marker, Point, Scene } from "./scene.js" */
/** @import { Placed } from "./markers.js" */
import { html, svg } from "./elements.js";
import { followGestures } from "./gestures.js";
import { drawMarker, drawThreads, nameAreas, nameMarkers, placeMarkers } from "./markers.js";
import { paint } from "./painter.js";
import { Room } from "./room.js";
import { drawScale, nameStreets } from "./signs.js";
import { toolbarOf } from "./toolbar.js";
import { Viewport } from "./viewport.js";

/**
 * Something on the map that has been pointed at, tapped or searched for.
 * @typedef {object} Found
 * @property {string} name
 * @property {string | null} title What its layer says of it.
 * @property {number | null} site The site that it is, or that it belongs to.
 * @property {Marker} [marker] The marker that it is.
 * @property {number[]} shapes The shapes that it is, if it is no marker.
 */

/** The streets are drawn anew when the map has rested for so many milliseconds. Until then their picture is stretched. */
const REST = 120;
/** In a narrower frame than this a card could cover its site, and so goes under the map. */
const NARROWEST_WITH_A_CARD = 540;
/** A map with more shapes than this is not drawn until it comes into view, so that the page opens quickly. */
const MOST_DRAWN_UNSEEN = 20_000;
const DENSITY_ON_PAPER = 2.5;

export class MapView {
  /** @type {Set<Layer>} */
  hiddenLayers = new Set();
  /** @type {Found | undefined} */
  chosen;
  /** @type {Found | undefined} */
  pointed;
  /** @type {Placed[]} */
  placed = [];
  /**
   * The viewport that the canvas was last drawn for.
   * @type {Viewport | undefined}
   */
  painted;
  isOnPaper = false;
  timer = 0;
  /**
   * Gives the figures for a site's card.
   * @type {(site: number) => Node[]}
   */
  describe = () => [];
  /**
   * Is told whenever something is chosen, or nothing.
   * @type {(found: Found | undefined) => void}
   */
  onChoose = () => {};
  /**
   * Is told of a click or a tap at a pixel of the frame, which may miss its aim by `reach` pixels.
   * @type {(pixel: Point, reach: number) => void}
   */
  onTap = (pixel, reach) => this.choose(this.find(pixel, reach));

  /**
   * Draws one of the scene's views in `root`, whose attribute `data-view` names it. If `root` has the attribute `data-search`,
   * which is the prompt of the search box, the map can be explored. Otherwise it is a small picture without names.
   * @param {HTMLElement} root
   * @param {Scene} scene
   */
  constructor(root, scene) {
    this.root = root;
    this.scene = scene;
    this.name = root.dataset.view ?? "";
    this.view = scene.data.views[this.name];
    this.isStill = root.dataset.search === undefined;
    this.canvas = html("canvas");
    this.overlay = svg("svg", { "aria-hidden": "true" });
    this.card = html("div", { class: "card", role: "status" });
    const role = this.isStill ? "img" : "application";
    this.frame = html(
      "div",
      { class: "frame", role, "aria-label": root.dataset.label ?? "Map" },
      this.canvas,
      this.overlay,
    );
    root.replaceChildren(html("div", { class: "stage" }, this.frame, this.card));
    this.takeItsShape();
    if (!this.isStill) {
      this.frame.tabIndex = 0;
      root.prepend(toolbarOf(this));
      followGestures(this);
    }
    this.viewport = new Viewport(scene, [this.frame.clientWidth, this.frame.clientHeight]);
    this.followThePage();
  }

  takeItsShape() {
    const [width, height] = this.scene.data.size.map((side) => Math.max(1, side));
    this.root.style.setProperty("--shape", String(height / width));
  }

  /**
   * Takes another scene without drawing it. If that has the same size, the same part of it stays in view.
   * @param {Scene} scene
   */
  replaceScene(scene) {
    const { size, middle, zoom } = this.viewport;
    const isAlike = `${scene.data.size}` === `${this.scene.data.size}`;
    [this.scene, this.view] = [scene, scene.data.views[this.name]];
    this.viewport = isAlike ? new Viewport(scene, size, middle, zoom) : new Viewport(scene, size);
    this.chosen = this.pointed = undefined;
    this.takeItsShape();
  }

  /** Draws the map, and again for another size, for dark mode and for paper. */
  followThePage() {
    const resizes = new ResizeObserver(() => this.resize());
    if (this.scene.data.shapes.length <= MOST_DRAWN_UNSEEN) resizes.observe(this.frame);
    new IntersectionObserver(
      (entries) => entries.some((entry) => entry.isIntersecting) && resizes.observe(this.frame),
      {
        rootMargin: "200px",
      },
    ).observe(this.frame);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.painted && this.draw());
    matchMedia("print").addEventListener("change", (event) => this.setOnPaper(event.matches));
    addEventListener("beforeprint", () => this.setOnPaper(true));
    addEventListener("afterprint", () => this.setOnPaper(false));
  }

  /** @param {boolean} isOnPaper */
  setOnPaper(isOnPaper) {
    if (isOnPaper === this.isOnPaper) return;
    this.isOnPaper = isOnPaper;
    document.documentElement.classList.toggle("on-paper", isOnPaper);
    if (isOnPaper) this.draw();
    else requestAnimationFrame(() => this.resize());
  }

  resize() {
    const { middle, zoom } = this.viewport;
    this.viewport = new Viewport(this.scene, [this.frame.clientWidth, this.frame.clientHeight], middle, zoom);
    this.draw();
  }

  get layers() {
    return this.view.layers.filter((layer) => !this.hiddenLayers.has(layer));
  }

  /** On paper the map is whole, has the size that the style sheet gives it there, and shows no selection. */
  draw() {
    clearTimeout(this.timer);
    const style = getComputedStyle(this.root);
    const [width, shape] = ["width", "shape"].map((name) => parseFloat(style.getPropertyValue(`--paper-${name}`)));
    const viewport = this.isOnPaper ? new Viewport(this.scene, [width, width / shape]) : this.viewport;
    const chosen = this.isOnPaper ? undefined : this.chosen;
    const site = this.layers.some((layer) => layer.site === chosen?.site) ? chosen?.site : null;
    const dimmed = this.layers.map((layer) =>
      site && layer.site && layer.site !== site ? { ...layer, opacity: 0.25 * layer.opacity } : layer,
    );
    const highlights = (chosen?.shapes ?? []).map((shape) => this.scene.data.shapes[shape].length > 2);
    /** @type {Layer[]} */
    const glow = [true, false].map((isLine) => ({
      ...{
        mark: isLine ? "line" : "dot",
        colour: "highlight",
        width: isLine ? 11 : 22,
        opacity: 1,
        dash: 0,
        title: null,
        site: null,
      },
      shapes: (chosen?.shapes ?? []).filter((_, at) => highlights[at] === isLine),
    }));
    const density = this.isOnPaper ? DENSITY_ON_PAPER : Math.min(2, devicePixelRatio);
    paint(this.canvas, this.scene, [...this.scene.data.backdrop.layers, ...glow, ...dimmed], viewport, density);
    this.canvas.style.transform = "";
    this.painted = viewport;
    this.drawOverlay(viewport, !this.isStill);
  }

  /**
   * @param {Viewport} viewport
   * @param {boolean} hasNames
   */
  drawOverlay(viewport, hasNames) {
    const room = new Room(viewport.size);
    const scale = drawScale(this.scene, viewport, room);
    this.placed = placeMarkers(this.view.markers, viewport, room);
    const isSelected = (/** @type {Marker} */ { site }) =>
      !this.isOnPaper && site !== null && site === this.chosen?.site;
    const markers = this.placed.map((placed) => drawMarker(placed, isSelected(placed.marker)));
    const names = !hasNames
      ? []
      : [
          nameMarkers(this.placed, room),
          nameAreas(this.scene.data.backdrop.markers, viewport, room),
          nameStreets(this.scene, this.layers, viewport, room),
        ];
    this.overlay.setAttribute("viewBox", `0 0 ${viewport.size.join(" ")}`);
    this.overlay.replaceChildren(
      ...drawThreads(this.placed, viewport),
      ...names.reverse().flat(),
      ...markers,
      ...scale,
    );
    this.frame.dataset.viewport = [...viewport.middle, viewport.zoom].join(" ");
    this.placeCard();
  }

  /**
   * Moves the map. It is cheap enough to call for every movement of a pointer.
   * @param {Viewport} viewport
   */
  show(viewport) {
    this.viewport = viewport;
    if (!this.painted) return this.draw();
    const [x, y] = viewport.toScreen(this.painted.toScene([0, 0]));
    this.canvas.style.transform = `translate(${x}px, ${y}px) scale(${viewport.scale / this.painted.scale})`;
    this.drawOverlay(viewport, false);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.draw(), REST);
  }

  fit() {
    this.show(new Viewport(this.scene, this.viewport.size));
  }

  /**
   * The marker or the shape that is at a pixel of the frame, or within `reach` pixels of it.
   * @param {Point} pixel
   * @param {number} reach
   * @returns {Found | undefined}
   */
  find([x, y], reach) {
    const gap = (/** @type {Placed} */ { at, radius }) => Math.hypot(at[0] - x, at[1] - y) - radius;
    const [placed] = this.placed.filter((placed) => gap(placed) <= reach / 3).sort((a, b) => gap(a) - gap(b));
    if (placed) return foundMarker(placed.marker);
    const near = this.scene.nearest(this.layers, this.viewport.toScene([x, y]), reach / this.viewport.scale);
    return (
      near && {
        name: this.scene.nameOf(near.shape),
        title: near.layer.title,
        site: near.layer.site,
        shapes: [near.shape],
      }
    );
  }

  /**
   * All that has a name, the markers first. The shapes that share a name are one thing, as the pieces of a street are.
   * @returns {Found[]}
   */
  everything() {
    /** @type {Map<string, Found>} */
    const named = new Map();
    for (const { shapes, title, site } of this.view.layers.filter((layer) => layer.title !== null)) {
      for (const shape of shapes) {
        const name = this.scene.nameOf(shape);
        const found = named.get(name) ?? { name, title, site, shapes: [] };
        if (found.title !== title) found.title = found.site = null;
        found.shapes.push(shape);
        named.set(name, found);
      }
    }
    named.delete("");
    return [...[...this.view.markers, ...this.scene.data.backdrop.markers].map(foundMarker), ...named.values()];
  }

  /**
   * Chooses something, and zooms to it.
   * @param {Found} found
   */
  goTo(found) {
    const zoom = Math.max(3, Math.sqrt(this.scene.data.shapes.length) / 8);
    const { viewport } = this;
    this.viewport = found.marker
      ? viewport.centredOn(found.marker.at, Math.max(viewport.zoom, zoom))
      : viewport.fittedTo(this.scene.around(found.shapes), 2 * zoom);
    this.choose(found);
    this.frame.scrollIntoView({ block: "nearest" });
  }

  /**
   * Chooses a site by its number, and brings it into view without zooming.
   * @param {number} site
   */
  chooseSite(site) {
    const found = this.siteFound(site);
    if (found?.marker && !this.viewport.shows(found.marker.at, 20))
      this.viewport = this.viewport.centredOn(found.marker.at);
    this.choose(found);
    this.root.scrollIntoView({ block: "nearest" });
  }

  /** @param {number} site */
  siteFound(site) {
    return this.view.markers
      .filter((marker) => marker.site === site)
      .map(foundMarker)
      .pop();
  }

  /** @param {Found | undefined} found */
  choose(found) {
    if (!found && !this.chosen) return;
    [this.chosen, this.pointed] = [found, undefined];
    this.fillCard();
    this.draw();
    this.onChoose(found);
  }

  /**
   * Shows the card of what the pointer is over, and once it is over nothing, that of what is chosen.
   * @param {Found | undefined} found
   */
  point(found) {
    // A card under the map would shift the page whenever it came and went.
    if (found && this.viewport.size[0] < NARROWEST_WITH_A_CARD) return;
    this.pointed = found;
    this.fillCard();
    this.placeCard();
  }

  fillCard() {
    const found = this.pointed ?? this.chosen;
    const name = found?.name ? [html("strong", { dir: "auto" }, found.name)] : [];
    const figures = found?.marker && found.site ? this.describe(found.site) : [];
    this.card.classList.toggle("pointed", !!this.pointed);
    this.card.replaceChildren(...name, ...(found?.title ? [html("p", {}, found.title)] : []), ...figures);
  }

  /** The card is on the other side of the frame from what it describes. */
  placeCard() {
    const found = this.pointed ?? this.chosen;
    if (!found) return;
    const drawn = this.placed.find((placed) => placed.marker === found.marker)?.at;
    const [left, , right] = found.marker ? [...found.marker.at, ...found.marker.at] : this.scene.around(found.shapes);
    const [x] = drawn ?? this.viewport.toScreen([(left + right) / 2, 0]);
    const width = this.viewport.size[0];
    this.card.dataset.side = width < NARROWEST_WITH_A_CARD ? "under" : x > width / 2 ? "left" : "right";
  }
}

/** @type {(marker: Marker) => Found} */
const foundMarker = (marker) => ({ name: marker.name, title: null, site: marker.site, marker, shapes: [] });
