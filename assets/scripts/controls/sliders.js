// A slider for each parameter, with its box, its range and its play button.

import { action, all, byId, nextFrame, on, setAttributes } from "../dom.js";
import { onOpen } from "../opening.js";
import { roundedTo } from "../plots/axes.js";
import * as state from "../state.js";
import { showInBox } from "./choices.js";

const SWEEP_MS = 9000;
const ZOOM = 10;
let playing = null;

const nameOf = (control) => control.closest("[data-parameter]").dataset.parameter;
const sliderOf = (control) => control.closest("[data-parameter]").querySelector("[type=range]");
const rangeOf = (slider) => [Number(slider.min), Number(slider.max)];

function follow(moved) {
  const chosen = state.words("sliders");
  for (const row of all("[data-parameter]")) {
    const name = row.dataset.parameter;
    if (moved && !moved.includes(name)) continue;
    const slider = sliderOf(row);
    const value = state.valueOf(name);
    const range = state.numbers(`slider.${name}`) ?? state.model.ranges[name];
    // The range stretches to a value outside it, and holds still while that slider moves.
    if (state.isSettled() || value < slider.min || value > slider.max) {
      setAttributes(slider, { min: Math.min(range[0], value), max: Math.max(range[1], value) });
    }
    if (slider.valueAsNumber !== value) slider.value = value;
    setAttributes(slider, { "aria-valuetext": state.get(`p.${name}`) });
    showInBox(row.querySelector(".value"), state.get(`p.${name}`));
    showInBox(row.querySelector(".range input"), rangeOf(slider).join(", "));
    row.querySelector("[data-action=play]").setAttribute("aria-pressed", playing?.name === name);
    row.classList.toggle("in-plane", state.words(state.get("diagram") === "plane" ? "plane" : "vary").includes(name));
    row.hidden = chosen.length > 0 && !chosen.includes(name);
  }
}

function slideTo(slider, value) {
  const [low, high] = rangeOf(slider);
  const rounded = Math.min(high, Math.max(low, roundedTo(value, (high - low) / 1000)));
  state.change({ [`p.${nameOf(slider)}`]: String(rounded) });
}

/** Never moves an end across zero that was not beyond it: most parameters have a sign that they must keep. */
function zoomRange(button, factor) {
  const name = nameOf(button);
  const [low, high] = rangeOf(sliderOf(button));
  const value = state.valueOf(name);
  const half = Math.max(((high - low) * factor) / 2, 1e-12 * Math.abs(value), 1e-90);
  const floor = low >= 0 && state.model.ranges[name][0] >= 0 ? 0 : -Infinity;
  const ends = [Math.max(floor, value - half), value + half].map((end) => roundedTo(end, half / 20));
  state.change({ [`slider.${name}`]: ends.join(",") });
}

function stopPlaying() {
  playing = null;
  state.endGesture("play");
}

/** Sweeps to and fro until stopped, or until something else sets the parameter. */
async function play(slider) {
  const name = nameOf(slider);
  const mine = (playing = { name });
  const [low, high] = rangeOf(slider);
  const began = performance.now() - (SWEEP_MS * (state.valueOf(name) - low)) / (high - low);
  state.beginGesture("play");
  state.refresh();
  while (playing === mine) {
    const phase = ((performance.now() - began) / SWEEP_MS) % 2;
    slideTo(slider, low + (high - low) * Math.min(phase, 2 - phase));
    const set = state.get(`p.${name}`);
    await nextFrame();
    if (playing === mine && state.get(`p.${name}`) !== set) stopPlaying();
  }
}

export function startSliders() {
  state.subscribe(follow);
  onOpen(() => playing && queueMicrotask(stopPlaying));
  on("pointerdown", "[type=range]", () => state.beginGesture("slider"));
  for (const type of ["pointerup", "pointercancel", "blur"]) addEventListener(type, () => state.endGesture("slider"));
  on("keydown", "[type=range]", (_, event) => event.key !== "Tab" && state.continueBurst());
  on("input", "[type=range]", (slider) => slideTo(slider, slider.valueAsNumber));
  action("play", (button) => (playing?.name === nameOf(button) ? stopPlaying() : play(sliderOf(button))));
  action("finer", (button) => zoomRange(button, 1 / ZOOM));
  action("coarser", (button) => zoomRange(button, ZOOM));
  action("whole-range", (button) => state.change({ [`slider.${nameOf(button)}`]: null }));
  action("disclose", (button) => {
    const part = byId(button.getAttribute("aria-controls"));
    part.hidden = !part.hidden;
    button.setAttribute("aria-expanded", !part.hidden);
  });
}
