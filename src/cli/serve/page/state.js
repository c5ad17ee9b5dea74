// What the server has, and the way to ask it for changes. The page keeps nothing of its own that a reload could lose.

/** @typedef {Record<string, string>} Settings The text of each field that is filled in, by the field's name. */
/** @typedef {{text: string, field: string | null, named: string[]}} Fault An error or a warning, and its fields. */
/** @typedef {"open" | "closed" | {staff: number}} Hold What a site is held to. */
/** @typedef {{site: string, name: string, cost: string}} Added A site that was added on the map. */
/** @typedef {{settings: Settings, holds: Record<string, Hold>, added: Added[]}} Recipe */
/** @typedef {{name: string, text: string, value: number}} Figure Its text has its unit, and its value is not rounded. */

/**
 * A plan in the few figures by which scenarios are compared.
 * @typedef {object} Brief
 * @property {string} verdict
 * @property {Figure[]} figures
 * @property {[string, string, string][]} open The id, the name and the servers of each open site.
 */

/**
 * @typedef {object} Panel
 * @property {string} title
 * @property {string} facts
 * @property {string} html The figures. The server has escaped all the user's text in them.
 * @property {[string, string][]} sites The id and the name of every candidate.
 * @property {string[]} rows The site of each row of the table of sites.
 * @property {string | null} cannot_add Why no site can be added on the map.
 * @property {Brief} brief
 */

/**
 * @typedef {object} Scenario
 * @property {Panel} panel
 * @property {Recipe} recipe
 * @property {{brief: Brief, is_solved: boolean} | null} before The last plan that a search found, or else the step before.
 * @property {[string, string, string, string]} words The user's words for a site, sites, a server and servers.
 * @property {[string, number | null][]} open Each open site, with the most servers that it has at one time.
 * @property {string[]} required The sites that the instance itself requires.
 * @property {boolean} has_queues
 * @property {boolean} has_periods
 * @property {boolean} has_today
 * @property {boolean} has_no_plan Whether it is proved that no plan can work.
 * @property {number} alternatives
 * @property {string | null} gap
 * @property {{label: string}[]} mends
 * @property {[string, string][]} account
 * @property {Fault[]} warnings
 * @property {string | null} preview It differs from one import to the next, and is null if there was none.
 * @property {string[]} zone_columns
 * @property {Record<string, string | null>} in_force What a saved instance has for the fields that are blank.
 * @property {string | null} saved_as
 * @property {string} commands
 */

/**
 * @typedef {object} State
 * @property {number} version It grows with every change.
 * @property {number} revision It grows whenever a user changes the scenario.
 * @property {number} scenario_version The version at which the scenario last changed.
 * @property {number} map_version The version at which its map last changed.
 * @property {string} folder
 * @property {Settings} form
 * @property {Fault | null} fault Why the form could not be used.
 * @property {string | null} notice
 * @property {string[]} uploads Each is the number of a set of dropped files, a slash, and a name.
 * @property {Record<string, {layers: string[], columns: string[]}>} lists For each field that has a file.
 * @property {boolean} can_undo
 * @property {boolean} can_redo
 * @property {{seconds: number, is_stopping: boolean} | null} search
 * @property {{saved: {path: string, name: string, recipe: Recipe, sites: [string, string][], brief: Brief}[], unreadable: Fault[]}} shelf
 * @property {Scenario | null} scenario
 */

/** The milliseconds between two looks at the server, while it searches and otherwise. */
const PAUSES = { searching: 50, resting: 700 };
const LOST =
  "The connection to queueloc is lost. Your work is kept, and this page goes on when the connection is back.";
const NO_ANSWER = "queueloc did not answer. When the connection is back, this page shows whether that was done.";

export const server = {
  /** @type {State | undefined} */
  state: undefined,
  /** How many actions have not been answered yet. */
  waiting: 0,
  /** Why the server cannot be reached. It is empty while it can. */
  trouble: "",
  /** @type {((state: State) => void)[]} */
  watchers: [],
};
/** @type {Promise<unknown>} Actions are sent one at a time, in the order in which they were made. */
let lastAction = Promise.resolve();
/** @type {Map<number, number>} The revisions that this tab's own waiting actions have led to, by those that they began at. */
const ownSteps = new Map();
let nextLook = 0;

/**
 * Shows a state, unless a newer one has been shown already.
 * @param {State | undefined} state
 */
export function showState(state = server.state) {
  if (state && state.version >= (server.state?.version ?? 0)) server.state = state;
  for (const watcher of server.watchers) if (server.state) watcher(server.state);
}

/**
 * The server's response. It throws an error in the user's words if there is none, or if the request was refused.
 * @param {string} path
 * @param {RequestInit} [options]
 */
export async function request(path, options) {
  const response = await fetch(path, options).catch(() => undefined);
  if (response?.ok) return response;
  throw new Error(response ? (await response.text()) || response.statusText : LOST);
}

/**
 * Asks for a change to the scenario that is on the screen, and gives the reason if that was not made.
 * @param {string} action
 * @param {object} [details]
 * @returns {Promise<string | undefined>}
 */
export function act(action, details = {}) {
  let revision = server.state?.revision ?? 0;
  server.waiting++;
  document.body.classList.add("waiting");
  const send = async () => {
    while (ownSteps.has(revision)) revision = ownSteps.get(revision) ?? 0;
    const body = JSON.stringify({ action, revision, ...details });
    /** @type {{refusal: {text: string} | null, state?: State}} */
    const { refusal, state } = await request("action", { method: "POST", body })
      .then((response) => response.json())
      .catch((error) => ({
        refusal: { text: error.message === LOST ? NO_ANSWER : error.message },
      }));
    if (!refusal && state?.revision === revision + 1 && !["type", "stop"].includes(action))
      ownSteps.set(revision, state.revision);
    if (--server.waiting === 0) ownSteps.clear();
    document.body.classList.toggle("waiting", server.waiting > 0);
    showState(state);
    lookAfter(PAUSES.searching);
    return refusal?.text;
  };
  const sent = lastAction.then(send);
  lastAction = sent.catch(() => {});
  return sent;
}

/**
 * Keeps looking for changes that a search or another tab has made.
 * @param {number} pause The milliseconds until the first look.
 */
export function lookAfter(pause) {
  clearTimeout(nextLook);
  nextLook = setTimeout(async () => {
    const [troubleBefore, known] = [server.trouble, server.state ? `?version=${server.state.version}` : ""];
    /** @type {State | undefined} */
    let state;
    try {
      const response = await request(`state${known}`);
      [state, server.trouble] = [response.status === 204 ? undefined : await response.json(), ""];
    } catch (error) {
      server.trouble = error instanceof Error && error.name === "Error" ? error.message : LOST;
    }
    lookAfter((state ?? server.state)?.search && !server.trouble ? PAUSES.searching : PAUSES.resting);
    if (state || server.trouble !== troubleBefore) showState(state);
  }, pause);
}
