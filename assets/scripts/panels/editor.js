// The editor of equations. Nothing else on the page changes until the text reads as a model and is applied.

import { action, byId, debounced, fill, fitFormulas, on, setText } from "../dom.js";
import { onOpen, open, presentation } from "../opening.js";
import { reporting } from "../problems.js";
import { Refusal, ask } from "../server.js";
import * as state from "../state.js";

const CARRIED_OVER = ["view", "orbit", "time", "plane", "window", "vary", "range", "diagram"];
let editsOpenModel = false;

const typed = () => ({ eq: byId("editor-text").value, quadrant: byId("editor-quadrant").checked ? "1" : null });

function show(isOpen) {
  byId("editor").hidden = !isOpen;
  byId("model-card").hidden = isOpen;
}

/** The offending line, with a caret under the place. */
function showError({ message = "", line, column } = {}) {
  const text = line ? (typed().eq.split("\n")[line - 1] ?? "") : "";
  const from = Math.max(0, (column ?? 1) - 28);
  const excerpt = [...text]
    .slice(from, from + 40)
    .join("")
    .replaceAll("\t", " ");
  setText(byId("editor-error"), message);
  setText(byId("editor-place"), line ? `${excerpt}\n${" ".repeat((column ?? 1) - 1 - from)}^` : "");
  byId("editor-text").setAttribute("aria-invalid", Boolean(message));
}

/** The server's reading of the text, or its refusal; null if the text has changed meanwhile. */
async function read() {
  const sent = String(state.withChanges(typed(), ""));
  const outcome = await ask("reading", sent).catch((error) => error);
  if (sent !== String(state.withChanges(typed(), ""))) return null;
  const isRefused = outcome instanceof Refusal;
  showError(isRefused ? outcome : {});
  byId("reading").classList.toggle("outdated", isRefused);
  if (!isRefused) {
    fill(byId("reading"), outcome.html);
    fitFormulas(byId("reading"));
    setText(byId("reading-notes"), outcome.notes);
  }
  return outcome;
}

function preview() {
  if (typed().eq.trim()) return read();
  showError();
  fill(byId("reading"), "");
  setText(byId("reading-notes"), "");
}

function selectPlace({ line, column }) {
  const box = byId("editor-text");
  box.focus();
  if (!line) return;
  const lines = box.value.split("\n");
  const start = [...lines.slice(0, line - 1), [...(lines[line - 1] ?? "")].slice(0, column - 1).join("")].join(
    "\n",
  ).length;
  box.setSelectionRange(start, start + 1);
}

/** A small edit keeps the picture: the sliders whose definition is unchanged, and the views if no name changed. */
async function apply() {
  const reading = await read();
  if (!reading) return;
  if (reading instanceof Refusal) return selectPlace(reading);
  const { defaults, variables } = state.model;
  const isAlike =
    String([variables, Object.keys(defaults).sort()]) ===
    String([reading.variables, Object.keys(reading.defaults).sort()]);
  const keepsValue = (key) => key.startsWith("p.") && defaults[key.slice(2)] === reading.defaults[key.slice(2)];
  const kept = state.only((key) => editsOpenModel && (keepsValue(key) || (isAlike && CARRIED_OVER.includes(key))));
  await open(state.withChanges({ ...typed(), search: "all" }, [...kept, ...presentation()]));
  editsOpenModel = true;
}

function edit(text, quadrant, isOpenModel) {
  editsOpenModel = isOpenModel;
  byId("editor-text").value = text;
  byId("editor-quadrant").checked = quadrant;
  show(true);
  byId("editor-text").setSelectionRange(0, 0);
  byId("editor-text").focus();
  byId("editor").scrollIntoView({ block: "nearest" });
  preview();
}

async function loadFile(file) {
  const reply = file && (await reporting("page", () => ask("decode", file)));
  if (!reply) return;
  edit(reply.text, false, false);
  apply();
}

export function startEditor() {
  action("edit", () => edit(state.model.text, state.model.quadrant, true));
  action("edit-blank", () => edit("", false, false));
  action("edit-apply", apply);
  action("edit-close", () => {
    show(false);
    byId("edit").focus();
  });
  on("input", "#editor-text, #editor-quadrant", debounced(250, preview));
  on("keydown", "#editor-text", (_, event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && apply());
  action("choose-file", () => byId("editor-file").click());
  on("change", "#editor-file", async (input) => {
    await loadFile(input.files[0]);
    input.value = "";
  });
  for (const type of ["dragover", "drop"]) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      if (type === "drop") loadFile(event.dataTransfer.files[0]);
    });
  }
  onOpen(({ unreadable }, isNewModel) => {
    // Equations from a link that could not be read wait in the editor, with the error.
    if (unreadable) edit(unreadable.text, unreadable.quadrant, false);
    else if (isNewModel && state.model.text !== typed().eq) show(false);
  });
}
