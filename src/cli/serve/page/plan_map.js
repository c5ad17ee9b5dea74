// The plan's map, on which a click chooses a site or adds one. It follows the figures, which come first.

/** @import { Found } from "../../../../crates/core/src/web/map/map.js" */
/** @import { Point, SceneData } from "../../../../crates/core/src/web/map/scene.js" */
/** @import { State } from "./state.js" */
import { MapView } from "../../../../crates/core/src/web/map/map.js";
import { Scene } from "../../../../crates/core/src/web/map/scene.js";
import { byId } from "./parts.js";
import { request, server } from "./state.js";

/**
 * @typedef {object} Picking The map, as `picking.rs` writes it.
 * @property {SceneData} scene
 * @property {string[]} numbered The site of each numbered marker.
 * @property {Record<number, string>} of_shapes The site that each ring or cross stands for.
 * @property {[Point, Point]} origin_and_scale
 * @property {string} credit
 */

export class PlanMap {
  /** @type {{map: MapView, picking: Picking} | undefined} */
  drawn;
  /** @type {string | undefined} */
  chosenSite;
  /** The state's `map_version` that was last fetched. */
  version = 0;
  isFetching = false;
  /** Whether the next click adds a site. */
  isAdding = false;

  /**
   * @param {object} listeners
   * @param {(site: string | undefined) => void} listeners.onChoose
   * @param {(at: Point) => void} listeners.onAdd It is given the instance's own coordinates.
   * @param {(site: string) => Node[]} listeners.describe
   */
  constructor(listeners) {
    this.listeners = listeners;
    this.root = byId("map");
    this.root.addEventListener("keydown", ({ key, target }) => {
      const map = this.drawn?.map;
      if (key === "Enter" && this.isAdding && target === map?.frame) this.addAt(map.viewport.middle);
    });
  }

  /**
   * Fetches the map if it has changed. Only one is fetched at a time, so an older one never arrives after a newer.
   * @param {State} state
   */
  async follow({ map_version }) {
    this.root.setAttribute("aria-busy", String(map_version !== this.version));
    if (map_version === this.version || this.isFetching || server.trouble) return;
    this.isFetching = true;
    /** @type {Picking | undefined} */
    const picking = await request("scenario/map")
      .then((response) => response.json())
      .catch(() => undefined);
    this.isFetching = false;
    if (!picking) return;
    this.version = map_version;
    // Drawing a large map would hold up the figures of a further what-if, whose own map is to follow anyway.
    if (server.state?.map_version === map_version || !this.drawn) this.draw(picking);
    if (server.state) this.follow(server.state);
  }

  /** @param {Picking} picking */
  draw(picking) {
    const scene = new Scene(picking.scene);
    this.drawn?.map.replaceScene(scene);
    const map = this.drawn?.map ?? this.newMap(scene);
    this.drawn = { map, picking };
    byId("credit").textContent = picking.credit;
    this.mark();
  }

  /** @param {Scene} scene */
  newMap(scene) {
    const map = new MapView(this.root, scene);
    map.describe = (number) => this.listeners.describe(this.drawn?.picking.numbered[number - 1] ?? "");
    map.onChoose = (found) => this.listeners.onChoose((this.chosenSite = found && this.siteOf(found)));
    map.onTap = (pixel, reach) =>
      this.isAdding ? this.addAt(map.viewport.toScene(pixel)) : map.choose(map.find(pixel, reach));
    return map;
  }

  /**
   * The site that something is. A street is none, though it belongs to one.
   * @param {Found} found
   */
  siteOf({ marker, shapes }) {
    const picking = this.drawn?.picking;
    return marker
      ? picking?.numbered[(marker.site ?? 0) - 1]
      : shapes.map((shape) => picking?.of_shapes[shape]).find(Boolean);
  }

  /**
   * Chooses a site from outside the map, and brings it into view.
   * @param {string | undefined} site
   */
  choose(site) {
    this.chosenSite = site;
    this.mark(true);
  }

  /** Draws the map with the chosen site marked. */
  mark(mayMove = false) {
    if (!this.drawn) return;
    const { map, picking } = this.drawn;
    const shape = Number(Object.entries(picking.of_shapes).find(([, site]) => site === this.chosenSite)?.[0]);
    const title = map.view.layers.slice(-2).find((layer) => layer.shapes.includes(shape))?.title ?? null;
    const ring = shape >= 0 ? { name: map.scene.nameOf(shape), title, site: null, shapes: [shape] } : undefined;
    map.chosen = ring ?? map.siteFound(picking.numbered.findIndex((site) => site === this.chosenSite) + 1);
    const at = ring ? map.scene.segments(shape)[0][0] : map.chosen?.marker?.at;
    if (mayMove && at && !map.viewport.shows(at, 20)) map.viewport = map.viewport.centredOn(at);
    map.fillCard();
    map.resize();
  }

  /** @param {boolean} isAdding */
  setAdding(isAdding) {
    this.isAdding = isAdding;
    this.root.classList.toggle("adding", isAdding);
    if (isAdding) this.drawn?.map.frame.focus();
  }

  /** @param {Point} point A point of the scene. */
  addAt(point) {
    if (!this.drawn) return;
    const [origin, scale] = this.drawn.picking.origin_and_scale;
    // Digits beyond the scene's own precision would only lengthen the commands.
    const decimals = Math.max(0, Math.min(20, Math.ceil(Math.log10(Math.abs(scale[1])))));
    const [x, y] = point.map((units, axis) => Number((origin[axis] + units / scale[axis]).toFixed(decimals)));
    this.listeners.onAdd([x, y]);
  }
}
