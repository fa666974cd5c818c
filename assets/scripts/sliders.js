// The sliders as gestures: a drag, a sweep, and a tour's glide. A thumb and its box follow the link.

import { all, byId, nextFrame, on, setProps } from "./dom.js";
import * as link from "./link.js";
import { roundedTo } from "./plots/axes.js";
import { plots } from "./plots/plot.js";

const SWEEP_MS = 9000;
const GLIDE_MS = 600;
const DIGITS_MS = 80;
/** The keys whose boxes are about to be written. @type {Set<string>} */
const unwritten = new Set();
export const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
/** The text that each row shows, and that its components were last given. @type {Map<string, string[]>} */
let shown = new Map();
let [playing, opening, isKeyDown] = ["", "", false];
/** @type {Keys} */
let lastKeys = {};

/** @param {Element} part */
const rowOf = (part) => /** @type {HTMLElement} */ (part.closest("[data-parameter]"));
/** The key of the link that a row moves. @param {HTMLElement} row */
const keyOf = (row) => row.dataset.key ?? "";
/** It stretches to a value outside it. @param {HTMLElement} row */
function rangeOf(row) {
  const [[low, high], value] = [JSON.parse(row.dataset.range ?? ""), link.numberAt(keyOf(row))];
  return [Math.min(low, value), Math.max(high, value)];
}

/** A close-up at a BT point holds still while a third parameter carries that point away.
 * @param {string} key @param {number} value */
function slide(key, value) {
  const mustPin = link.get("closeup") === "bt" && !link.words("plane").some((name) => key === `p.${name}`);
  link.move({ [key]: String(value), ...(mustPin ? plots.portrait.figure?.layout.meta.pinned : {}) });
}

/** In a gesture it is shifted from the left end, which needs no layout. @param {HTMLElement} thumb @param {number} share */
function placeThumb(thumb, share) {
  const [fixed, shifted] = link.isMoving() ? [0, share] : [share, 0];
  Object.assign(thumb.parentElement?.style ?? {}, {
    left: `calc(${100 * fixed}% + ${0.5 - fixed} * var(--thumb))`,
    translate: shifted ? `calc(${shifted} * (100cqw - var(--thumb)))` : "",
  });
}

/** Digits cannot be read faster, and each change of them has the page laid out. @param {string} key @param {() => void} write */
function writeSoon(key, write) {
  if (unwritten.has(key)) return;
  unwritten.add(key);
  setTimeout(() => unwritten.delete(key) && link.isMoving() && write(), DIGITS_MS);
}

/** During a gesture the elements are changed directly, since Dash would be too slow. @param {HTMLElement} row */
function showValue(row) {
  const key = keyOf(row);
  const text = link.get(key);
  const [seen, given] = shown.get(key) ?? [text, text];
  shown.set(key, [text, link.isMoving() ? given : text]);
  const isShifted = all("[style*='translate:']", row).length > 0;
  if (!text || (text === seen && (link.isMoving() || (text === given && !isShifted)))) return;
  const [value, [min, max]] = [link.numberAt(key), rangeOf(row)];
  const [[slider], [box], [problem]] = [".dash-slider-container", "input", ".problem"].map((part) => all(part, row));
  const share = (value - min) / (max - min);
  const [thumb] = all("[role=slider]", row);
  if (thumb) placeThumb(thumb, share);
  const write = () => {
    Object.assign(box, { value: link.get(key) });
    if (thumb) thumb.ariaValueText = link.get(key);
  };
  if (link.isMoving() && link.gesture) return writeSoon(key, write);
  write();
  if (link.isMoving()) return;
  setProps(box.id, { value: text });
  setProps(slider.id, { min, max, value });
  if (problem.textContent) setProps(problem.id, { children: "" });
  if (link.get(`ui.text.${key}`)) link.change({ [`ui.text.${key}`]: null, [`ui.message.${key}`]: null });
}

/** dcc.Slider would send each move through Dash, which takes a third of the time of a drag. @param {PointerEvent} down */
function drag(down) {
  const track = down.target instanceof Element && down.target.closest(".dash-slider-root");
  if (!track || down.button !== 0) return;
  const [row, over, { left, width }] = [rowOf(track), new AbortController(), track.getBoundingClientRect()];
  const [[low, high], [thumb]] = [rangeOf(row), all("[role=slider]", row)];
  const { x, width: thumbWidth } = thumb.getBoundingClientRect();
  const grip = down.target === thumb ? down.clientX - x : thumbWidth / 2;
  const moveTo = (/** @type {PointerEvent} */ event) => {
    const value = roundedTo(
      low + ((high - low) * (event.clientX - grip - left)) / (width - thumbWidth),
      (high - low) / 1000,
    );
    slide(keyOf(row), Math.min(high, Math.max(low, value)));
  };
  down.stopPropagation();
  down.preventDefault();
  thumb.focus({ preventScroll: true });
  row.setPointerCapture(down.pointerId); // which spares the browser a search for the element under each move
  link.hold();
  // A finger on the track may be about to scroll the page.
  if (down.target !== thumb && down.pointerType !== "touch") moveTo(down);
  addEventListener("pointermove", (event) => (event.stopPropagation(), moveTo(event)), {
    signal: over.signal,
    capture: true, // before React looks for a listener of its own
  });
  const letGo = (/** @type {Event} */ event) => {
    if (event.type === "pointerup" && down.target !== thumb) moveTo(/** @type {PointerEvent} */ (event));
    over.abort();
    if (!playing) link.release();
  };
  for (const type of ["pointerup", "pointercancel", "blur"]) addEventListener(type, letGo, { signal: over.signal });
}

/** Sweeps to and fro until stopped, or until something else sets the parameter. @param {HTMLElement} button */
async function play(button) {
  const [key, [low, high]] = [keyOf(rowOf(button)), rangeOf(rowOf(button))];
  const began = performance.now() - (SWEEP_MS * (link.numberAt(key) - low)) / (high - low);
  playing = playing === key ? "" : key;
  button.ariaPressed = "true";
  for (let set = link.get(key); playing === key && link.get(key) === set; await nextFrame()) {
    const phase = ((performance.now() - began) / SWEEP_MS) % 2;
    link.hold();
    const share = key === "at" ? phase % 1 : Math.min(phase, 2 - phase); // time only runs forward
    slide(key, Math.max(low, roundedTo(low + (high - low) * share, (high - low) / 1000)));
    set = link.get(key);
  }
  if (playing === key) playing = "";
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

/** dcc.Slider gives its thumb no name. The keyboard moves it, and the link follows. @param {MutationRecord[]} changes */
function watch(changes) {
  for (const thumb of changes.some((change) => change.addedNodes.length) ? all("[role=slider]") : []) {
    thumb.ariaLabel = rowOf(thumb).dataset.title ?? "";
  }
  const thumb = document.activeElement;
  if (!isKeyDown || !thumb || !changes.some((change) => change.target === thumb)) return;
  const [key, value] = [keyOf(rowOf(thumb)), Number(thumb.ariaValueNow)];
  if (value !== link.numberAt(key)) slide(key, value);
}

export function startSliders() {
  link.subscribe(follow);
  const watched = { subtree: true, childList: true, attributeFilter: ["aria-valuenow"] };
  new MutationObserver(watch).observe(byId("sliders"), watched);
  addEventListener("pointerdown", drag, { capture: true });
  addEventListener("keydown", () => (isKeyDown = true), { capture: true });
  addEventListener("keyup", () => setTimeout(() => (isKeyDown = false)));
  on("click", "[data-play]", play);
}
