// Draws the report's maps, and ties the first of them to the table of sites.

/** @import { Found } from "../../../crates/core/src/web/map/map.js" */
import { all, html } from "../../../crates/core/src/web/map/elements.js";
import { MapView } from "../../../crates/core/src/web/map/map.js";
import { Scene } from "../../../crates/core/src/web/map/scene.js";

const reportScene = Scene.ofPage();
const maps = all(".map").map((root) => new MapView(root, reportScene));
const [planMap] = maps;
const rows = all(".facilities tbody");

/**
 * A site's figures for its card, copied as text from its row.
 * @param {number} site
 * @returns {Node[]}
 */
function figuresOf(site) {
  const row = rows[site - 1];
  if (!row) return [];
  const headings = all(".facilities th[data-unit]");
  const figures = all("td", row).flatMap((cell, at) => {
    const text = cell.textContent ?? "";
    const unit = /\d/.test(text) ? (headings[at].dataset.unit ?? "") : "";
    return [html("dt", {}, headings[at].textContent ?? ""), html("dd", {}, text + unit)];
  });
  const closes = row.classList.contains("closes") ? [html("p", {}, "It closes. These figures are today's.")] : [];
  return [...closes, html("dl", {}, ...figures)];
}

for (const map of maps) map.describe = figuresOf;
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
