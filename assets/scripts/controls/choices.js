// Controls that are tied to a key of the link by their data attributes alone.

import { reducedMotion } from "../appearance.js";
import { all, on } from "../dom.js";
import { clearProblem, reporting } from "../problems.js";
import { ask } from "../server.js";
import * as state from "../state.js";

// A layer that starts on is listed in `hide` when off; one that starts off is listed in `show` when on.
const listOf = (layer) => (state.model.optionalLayers.includes(layer) ? "show" : "hide");
export const isShown = (layer) => state.words(listOf(layer)).includes(layer) === (listOf(layer) === "show");

let isDelayed = false;

/** The orbits of a delay equation do not follow the field that is drawn. */
export const setDelayed = (delayed) => (isDelayed = delayed);
const isUnavailable = (layer) =>
  (layer === "particles" && reducedMotion.matches) || (isDelayed && ["particles", "streamlines"].includes(layer));

function switchLayer(layer, shown) {
  const list = listOf(layer);
  const others = state.words(list).filter((name) => name !== layer);
  state.change({ [list]: (shown === (list === "show") ? [...others, layer] : others).join(",") || null });
}

/** Has the server read a box. Gives the text for the link, or null after showing what is wrong with it. */
export async function checked(box) {
  const key = box.dataset.box;
  const text = box.value.trim();
  const reply = await reporting(key, () => ask("check", state.query([], { key, [key]: text })));
  if (!reply) {
    box.dataset.rejected = "yes";
    return null;
  }
  delete box.dataset.rejected;
  if (key.startsWith("p.")) state.rememberValue(reply.text, reply.value);
  return reply.text;
}

/** Puts a value in its box, unless it has not changed: what the user is typing, or got wrong, then stays. */
export function showInBox(box, text) {
  if (box.dataset.shown === text) return;
  box.dataset.shown = box.value = box.title = text;
  if (box.dataset.rejected) clearProblem(box.dataset.box);
  delete box.dataset.rejected;
}

function follow(moved) {
  if (moved) return;
  for (const button of all("[data-choice]")) {
    button.setAttribute("aria-pressed", state.get(button.dataset.choice) === button.value);
  }
  for (const part of all("[data-when]")) {
    const [key, value] = part.dataset.when.split("=");
    part.hidden = state.get(key) !== value;
  }
  for (const box of all("[data-layer]")) {
    box.disabled = isUnavailable(box.dataset.layer);
    box.checked = isShown(box.dataset.layer) && !box.disabled;
  }
}

export function startChoices() {
  state.subscribe(follow);
  on("click", "[data-choice]:not([data-action])", (button) => state.change({ [button.dataset.choice]: button.value }));
  on("change", "[data-layer]", (box) => switchLayer(box.dataset.layer, box.checked));
  on("change", "input[data-box]:not([data-box='orbit'])", async (box) => {
    const source = String(state.source());
    const text = await checked(box);
    if (text !== null && source === String(state.source())) state.change({ [box.dataset.box]: text || null });
  });
}
