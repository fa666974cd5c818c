// The sliders as gestures: a drag, a sweep, and a tour's glide. A thumb and its box follow the link.

import { all, byId, nextFrame, on, setProps } from "./dom.js";
import * as link from "./link.js";
import { roundedTo } from "./plots/axes.js";
import { plots } from "./plots/plot.js";

const SWEEP_MS = 9000;
const GLIDE_MS = 600;
export const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
/** The text that each row shows, and that its components were last given. @type {Map<string, string[]>} */
let shown = new Map();
let [held, playing, opening] = ["", "", ""];
/** @type {Keys} */
let lastKeys = {};

/** @param {Element} part */
const rowOf = (part) => /** @type {HTMLElement} */ (part.closest("[data-parameter]"));
/** It stretches to a value outside it. @param {HTMLElement} row */
function rangeOf(row) {
  const [[low, high], value] = [JSON.parse(row.dataset.range ?? ""), link.valueOf(row.dataset.parameter ?? "")];
  return [Math.min(low, value), Math.max(high, value)];
}

/** A close-up at a BT point holds still while a third parameter carries that point away.
 * @param {string} name @param {number} value */
function slide(name, value) {
  const mustPin = link.get("closeup") === "bt" && !link.words("plane").includes(name);
  link.move({ [`p.${name}`]: String(value), ...(mustPin ? plots.portrait.figure?.layout.meta.pinned : {}) });
}

/** During a gesture the elements are changed directly, since Dash would be too slow. @param {HTMLElement} row */
function showValue(row) {
  const name = row.dataset.parameter ?? "";
  const [text, value, [min, max]] = [link.get(`p.${name}`), link.valueOf(name), rangeOf(row)];
  const [[thumb], [box], [problem]] = ["[role=slider]", "input", ".problem"].map((part) => all(part, row));
  const [seen, given] = shown.get(name) ?? [text, text];
  shown.set(name, [text, link.isMoving() ? given : text]);
  if (!text || !thumb?.parentElement) return;
  if (text !== seen) {
    Object.assign(box, { value: text });
    thumb.ariaValueText = text;
    const share = (value - min) / (max - min);
    if (name !== held)
      thumb.parentElement.style.left = `calc(${100 * share}% + ${(0.5 - share) * thumb.offsetWidth}px)`;
  }
  if (text === given || link.isMoving()) return;
  setProps(box.id, { value: text });
  if (name !== held) setProps(all(".dash-slider-container", row)[0].id, { min, max, value });
  if (problem.textContent) setProps(problem.id, { children: "" });
  if (link.get(`ui.text.p.${name}`)) link.change({ [`ui.text.p.${name}`]: null, [`ui.message.p.${name}`]: null });
}

/** Sweeps to and fro until stopped, or until something else sets the parameter. @param {HTMLElement} button */
async function play(button) {
  const [name, [low, high]] = [button.dataset.play ?? "", rangeOf(rowOf(button))];
  const began = performance.now() - (SWEEP_MS * (link.valueOf(name) - low)) / (high - low);
  playing = playing === name ? "" : name;
  button.ariaPressed = "true";
  for (let set = link.get(`p.${name}`); playing === name && link.get(`p.${name}`) === set; await nextFrame()) {
    const phase = ((performance.now() - began) / SWEEP_MS) % 2;
    link.hold();
    slide(name, Math.max(low, roundedTo(low + (high - low) * Math.min(phase, 2 - phase), (high - low) / 1000)));
    set = link.get(`p.${name}`);
  }
  if (playing === name) playing = "";
  button.ariaPressed = "false";
  if (!playing) link.release();
}

/** From one stop of a tour to the next. They differ in one parameter, so a straight line stays on the walk.
 * @param {Keys} from @param {Keys} to */
async function glide(from, to) {
  const keys = link.words("plane").map((name) => `p.${name}`);
  for (let began = performance.now(), share = 0; share < 1; share = (performance.now() - began) / GLIDE_MS) {
    const between = (/** @type {string} */ key) =>
      String(Number(from[key]) + (Number(to[key]) - Number(from[key])) * share * share * (3 - 2 * share));
    link.glide(Object.fromEntries(keys.map((key) => [key, between(key)])));
    await nextFrame();
    if (link.get("tour") !== to.tour) return;
  }
  link.glide(null);
}

function follow() {
  const [from, to, isSameOpening] = [lastKeys, link.stored.keys, opening === link.stored.opening];
  [lastKeys, opening] = [to, link.stored.opening];
  if (!isSameOpening) [shown, playing] = [new Map(), ""];
  else if (from.tour && to.tour && from.tour !== to.tour && !reducedMotion.matches) glide(from, to);
  all("[data-parameter]", byId("sliders")).forEach(showValue);
}

/** dcc.Slider gives its thumb no name, and would report a drag only through Dash. @param {MutationRecord[]} changes */
function watch(changes) {
  for (const thumb of changes.some((change) => change.addedNodes.length) ? all("[role=slider]") : []) {
    thumb.ariaLabel = rowOf(thumb).dataset.title ?? "";
  }
  const thumb = held && all(`[data-parameter="${CSS.escape(held)}"] [role=slider]`)[0];
  if (thumb && changes.some((change) => change.target === thumb)) slide(held, Number(thumb.ariaValueNow));
}

export function startSliders() {
  link.subscribe(follow);
  new MutationObserver(watch).observe(byId("sliders"), {
    subtree: true,
    childList: true,
    attributeFilter: ["aria-valuenow"],
  });
  const take = (/** @type {Event} */ { type, target }) => {
    if (!(target instanceof Element && target.closest(".dash-slider-root"))) return;
    held = rowOf(target).dataset.parameter ?? "";
    if (type === "pointerdown") link.hold();
  };
  // The last change of the thumb may come just after the event.
  const letGo = () => held && setTimeout(() => (playing || link.release(), (held = "")));
  for (const type of ["pointerdown", "keydown"]) addEventListener(type, take, { capture: true });
  for (const type of ["pointerup", "pointercancel", "keyup", "blur"]) addEventListener(type, letGo);
  on("click", "[data-play]", play);
}
