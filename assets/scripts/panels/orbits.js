// Starting, typing, removing and clearing orbits.

import { checked, showInBox } from "../controls/choices.js";
import { action, byId, on } from "../dom.js";
import { roundedTo } from "../plots/axes.js";
import { clearProblem, showProblem } from "../problems.js";
import * as state from "../state.js";

function add(text) {
  const orbits = state.getAll("orbit");
  if (orbits.length >= state.model.mostOrbits) {
    return showProblem(
      "orbit",
      { key: "orbit", message: `The limit is ${orbits.length} orbits. Remove one first.` },
      "portrait",
    );
  }
  clearProblem("orbit");
  if (!orbits.includes(text))
    state.change({ orbit: [...orbits, text], tab: state.get("tab") === "table" ? "series" : state.get("tab") });
}

export function startOrbitAt(axes, pixel, slope) {
  const [across, up] = axes.toData(pixel);
  const x = roundedTo(across, axes.perPixel[0]);
  const point = [x, roundedTo(up + slope * x, axes.perPixel[1])];
  // A population cannot start below zero, so a click there means the axis.
  add(point.map((value) => (state.model.quadrant ? Math.max(0, value) : value)).join(","));
}

async function addTyped() {
  const box = byId("orbit-box");
  const text = await checked(box);
  if (!text) return;
  box.value = "";
  add(text);
}

function keep(orbits) {
  clearProblem("orbit");
  state.change({ orbit: orbits });
}

export function startOrbits() {
  action("add-orbit", addTyped);
  on("keydown", "#orbit-box", (_, event) => event.key === "Enter" && addTyped());
  action("remove-orbit", ({ value }) => keep(state.getAll("orbit").filter((text) => text !== value)));
  action("clear-orbits", () => keep([]));
  state.subscribe(() => {
    byId("clear-orbits").hidden = state.getAll("orbit").length === 0;
    showInBox(byId("time-box"), state.get("time") ?? "");
  });
}
