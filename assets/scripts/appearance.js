// Theme, projector mode and embed mode.

import { addressOf } from "./address.js";
import { action, all, byId } from "./dom.js";
import * as state from "./state.js";

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
const NARROW = { page: matchMedia("(max-width: 900px)"), embedded: matchMedia("(max-width: 560px)") };
export const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

const theme = () => (state.get("theme") === "auto" ? (systemIsDark.matches ? "dark" : "light") : state.get("theme"));

/** The keys that decide how the server draws a figure. */
export const look = () => ({ theme: theme(), projector: state.get("projector") });
export const typeScale = () => (state.get("projector") === "1" ? state.model.projectorScale : 1);

function apply(moved) {
  if (moved && !state.isSettled()) return;
  const root = document.documentElement;
  const embedded = state.words("embed");
  root.dataset.theme = theme();
  root.classList.toggle("projector", state.get("projector") === "1");
  root.classList.toggle("embedded", embedded.length > 0);
  root.classList.toggle("narrow", NARROW[embedded.length ? "embedded" : "page"].matches);
  byId("theme").setAttribute("aria-pressed", theme() === "dark");
  byId("projector").setAttribute("aria-pressed", state.get("projector") === "1");
  for (const panel of all("[data-panel]")) {
    const name = panel.dataset.panel;
    panel.hidden = !state.model.panels.includes(name) || (embedded.length > 0 && !embedded.includes(name));
  }
  for (const part of all("[data-offer]")) part.hidden = !state.model.offers[part.dataset.offer];
  if (embedded.length) byId("full-page").href = addressOf(state.withChanges({ embed: null, sliders: null }));
}

export function startAppearance() {
  state.subscribe(apply);
  for (const query of [systemIsDark, reducedMotion, ...Object.values(NARROW)])
    query.addEventListener("change", state.refresh);
  document.documentElement.classList.toggle("narrow", NARROW.page.matches);
  action("theme", () => state.change({ theme: theme() === "dark" ? "light" : "dark" }));
  action("projector", () => state.change({ projector: state.get("projector") === "1" ? null : "1" }));
}
