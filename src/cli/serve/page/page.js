// Shows one of the workbench's four screens, by the end of the page's address, and keeps them all up to date.

/** @import { State } from "./state.js" */
import { all } from "../../../../crates/core/src/web/map/elements.js";
import { byId, onPress, refuse } from "./parts.js";
import { showPlan } from "./plan.js";
import { showQuestion } from "./question.js";
import { showShelf } from "./shelf.js";
import { lookAfter, server, showState } from "./state.js";

/** @type {string | undefined} */
let shownScreen;

/** @param {State} state */
function showScreen({ scenario, form, notice }) {
  const screens = all("main > [data-screen]");
  const isPossible = (/** @type {string} */ name) =>
    screens.some((it) => it.dataset.screen === name) && (name !== "plan" || scenario);
  const wanted = [location.hash.slice(1), shownScreen ?? "", "plan", Object.keys(form).length ? "question" : "start"];
  const name = wanted.find(isPossible);
  for (const screen of screens) screen.hidden = screen.dataset.screen !== name;
  for (const link of all("#screens a")) {
    link.setAttribute("aria-current", link.getAttribute("href") === `#${name}` ? "page" : "false");
    link.hidden = link.getAttribute("href") === "#plan" && !scenario;
  }
  if (shownScreen && name !== shownScreen) {
    scrollTo(0, 0);
    byId("main").focus({ preventScroll: true });
  }
  shownScreen = name;
  byId("notice").textContent = server.trouble || notice;
  document.title = scenario ? `${scenario.panel.title} · queueloc` : "queueloc";
}

server.watchers.push(showScreen, showQuestion, showPlan, showShelf);
addEventListener("hashchange", () => showState());
onPress("dismiss", () => refuse());
lookAfter(0);
