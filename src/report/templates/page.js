// Draws the report's maps, and ties the first of them to the table of sites.

/** @import { Found } from "../../../crates/core/src/web/map/map.js" */
import { all } from "../../../crates/core/src/web/map/elements.js";
import { MapView } from "../../../crates/core/src/web/map/map.js";
import { Scene } from "../../../crates/core/src/web/map/scene.js";
import { figuresOf } from "./site_card.js";

const reportScene = Scene.ofPage();
const maps = all(".map").map((root) => new MapView(root, reportScene));
const [planMap] = maps;
const rows = all(".facilities tbody");

for (const map of maps) map.describe = (site) => figuresOf(rows[site - 1]);
/** @param {Found | undefined} found */
planMap.onChoose = (found) => {
  rows.forEach((row, at) => {
    row.classList.toggle("selected", at + 1 === found?.site);
    row.querySelector("button")?.setAttribute("aria-pressed", String(at + 1 === found?.site));
  });
};
rows.forEach((row, at) => {
  row.addEventListener("click", () =>
    planMap.chosen?.marker?.site === at + 1 ? planMap.choose(undefined) : planMap.chooseSite(at + 1),
  );
  row.addEventListener(
    "pointerenter",
    (event) => event.pointerType === "mouse" && planMap.point(planMap.siteFound(at + 1)),
  );
  row.addEventListener("pointerleave", () => planMap.point(undefined));
});
