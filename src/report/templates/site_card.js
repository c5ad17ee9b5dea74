// The card of a site on the map of a report or of the workbench.

import { all, html } from "../../../crates/core/src/web/map/elements.js";

/**
 * A site's figures for its card, copied as text from its row of the table of sites.
 * @param {HTMLElement | undefined} row
 * @returns {Node[]}
 */
export function figuresOf(row) {
  if (!row) return [];
  const headings = all(".facilities th[data-unit]");
  const figures = all("td", row).map((cell, at) => {
    const text = cell.textContent ?? "";
    const unit = /\d/.test(text) ? (headings[at].dataset.unit ?? "") : "";
    return html("div", {}, html("dt", {}, headings[at].textContent ?? ""), html("dd", {}, text + unit));
  });
  const closes = row.classList.contains("closes") ? [html("p", {}, "It closes. These figures are today's.")] : [];
  return [...closes, html("dl", {}, ...figures)];
}
