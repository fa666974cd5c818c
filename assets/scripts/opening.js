// Opens a link: the server checks it, fills in every default, and describes its model.

import { action, all, byId, fillAll, fitFormulas, on } from "./dom.js";
import { clearInputProblems, reporting, showProblem } from "./problems.js";
import { ask } from "./server.js";
import * as state from "./state.js";

// These say how the page is shown, not what it shows, so they outlast a change of model.
const PRESENTATION = ["theme", "projector", "hide", "show"];
const listeners = [];
let latest = 0;

export const presentation = () => state.only((key) => PRESENTATION.includes(key));

/** `listener(opened, isNewModel)` runs after the state is replaced and before the page follows it. */
export const onOpen = (listener) => listeners.push(listener);

export async function open(keys, { fromAddress = false } = {}) {
  const ticket = ++latest;
  document.body.classList.add("opening");
  const opened = await reporting("page", () => ask("open", () => (ticket === latest ? String(keys) : null)));
  if (ticket !== latest) return;
  document.body.classList.remove("opening");
  if (!opened) return;
  const before = String(state.source());
  state.replace(opened.link, opened.model);
  fillAll(opened.html);
  fitFormulas(byId("equations"));
  document.title = `${opened.model.title} · Separatrix`;
  byId("model-choice").value = state.get("model") ?? "";
  clearInputProblems();
  listeners.forEach((listener) => listener({ ...opened, fromAddress }, before !== String(state.source())));
  state.refresh();
  opened.problems.forEach(showRejected);
}

/** The rejected text goes into its box, with the message beside it. */
function showRejected({ key, error, text }) {
  const box = all("input[data-box]").find((input) => input.dataset.box === key);
  if (box) Object.assign(box, { value: text }).dataset.rejected = "yes";
  showProblem(key, { key, message: error });
}

/** Like `change`, for changes after which the server must choose defaults afresh. */
export const reopen = (changes) => open(state.withChanges(changes));

export function startOpening() {
  on("change", "#model-choice", (select) => open(state.withChanges({ model: select.value }, presentation())));
  new ResizeObserver(() => requestAnimationFrame(() => fitFormulas(byId("equations")))).observe(byId("model-card"));
  action("dismiss", clearInputProblems);
}
