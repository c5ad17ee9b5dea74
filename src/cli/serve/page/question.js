// The first two screens: the ways to start, and the form beside what the import made of the files.

/** @import { State } from "./state.js" */
import { html } from "../../../../crates/core/src/web/map/elements.js";
import { formSettings, goToField, messageOf, sendTyping, showForm } from "./form.js";
import { attempt, byId, enable, fileName, onPress, refill } from "./parts.js";
import { server } from "./state.js";
import { SIDE_FILE, acceptFiles, upload } from "./uploads.js";

/**
 * Takes an action that puts a question. It leads to the field that is at fault, or else to a `screen`.
 * @param {string} action
 * @param {object} details
 * @param {string} screen
 */
async function putQuestion(action, details, screen) {
  byId("reading").textContent = "Reading the files…";
  byId("dropped").textContent = "";
  for (const id of ["read", "ask"]) enable(byId(id), false);
  const isDone = await attempt(action, details);
  for (const id of ["read", "ask"]) enable(byId(id), true);
  byId("reading").textContent = "";
  const fault = server.state?.fault;
  if (!isDone) return;
  if (fault?.field) return goToField(fault.field);
  location.hash = fault ? "question" : screen;
  if (screen === "question" && !fault) byId("account-heading").focus();
}

/** @param {boolean} solves */
async function askTheForm(solves) {
  sendTyping();
  await putQuestion("ask", { settings: formSettings(), solves }, solves ? "plan" : "question");
}

/**
 * Takes files that were not dropped on one field. The user then says what each is.
 * @param {File[]} files
 */
async function takeLooseFiles(files) {
  const names = (await upload(files)).filter((name) => !SIDE_FILE.test(name)).map(fileName);
  if (!names.length) return;
  await (byId("start").hidden ? sendTyping() : attempt("afresh"));
  byId("dropped").textContent = `Now say what each file is, by choosing it in one of these lists: ${names.join(", ")}.`;
  goToField(formSettings().instance ? "baseline" : "streets");
}

/**
 * Whether the form differs from the question that the scenario has.
 * @param {State} state
 */
export function formDiffers({ scenario }) {
  const [typed, asked] = [formSettings(), scenario?.recipe.settings ?? {}];
  return Object.keys({ ...typed, ...asked }).some((name) => typed[name]?.trim() !== asked[name]);
}

/** @param {State} state */
export function showQuestion(state) {
  showForm(state);
  const [{ fault }, settings] = [state, formSettings()];
  // The account of other files would be taken for that of these.
  const hasItsFiles = ["instance", "streets", "matrix"].every(
    (file) => settings[file] === state.scenario?.recipe.settings[file],
  );
  const scenario = hasItsFiles ? state.scenario : null;
  const loose = fault && !fault.field ? fault : undefined;
  refill(byId("form-fault"), loose, () => (loose ? messageOf(loose) : []));
  byId("read").textContent = settings.instance ? "Check the question" : "Read the files";
  byId("nothing-read").hidden = !!scenario;
  byId("outdated").hidden = !scenario || !formDiffers(state);
  byId("revert").hidden = !state.scenario || !formDiffers(state);
  byId("read-facts").textContent = scenario ? `${scenario.panel.facts}.` : "";
  const [warnings, account] = [scenario?.warnings ?? [], scenario?.account ?? []];
  refill(byId("warnings"), warnings, () => warnings.map((warning) => html("li", {}, ...messageOf(warning))));
  refill(byId("account"), account, () =>
    account.flatMap(([label, text]) => [html("dt", {}, label), html("dd", {}, text)]),
  );
  // A large preview takes a while to draw, so it is not fetched until its screen is shown.
  if (byId("question").hidden) return;
  const frame = {
    src: `scenario/preview?${scenario?.preview}#map-and-rows`,
    title: "The import's map",
    sandbox: "allow-scripts",
  };
  refill(byId("preview"), scenario?.preview, () => (scenario?.preview ? [html("iframe", frame)] : []));
}

onPress("town", () => putQuestion("town", {}, "plan"));
onPress("afresh", async () => (await attempt("afresh")) && goToField("streets"));
onPress("revert", async () => {
  await sendTyping();
  await attempt("revert");
  byId("read").focus();
});
onPress("read", () => askTheForm(false));
onPress("ask", () => askTheForm(true));
byId("form").addEventListener("keydown", ({ key, target }) => {
  if (key === "Enter" && target instanceof HTMLInputElement && target.type === "text") byId("read").click();
});
acceptFiles(document.body, undefined, takeLooseFiles);
acceptFiles(byId("from-instance"), byId("instance-file", HTMLInputElement), async (files) => {
  const [instance] = await upload(files.slice(0, 1));
  if (instance) await putQuestion("ask", { settings: { instance }, solves: false }, "plan");
});
