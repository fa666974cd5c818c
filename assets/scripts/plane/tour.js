// A walk round a BT point. It ends as soon as something else moves a parameter, when its words would be untrue.

import { amend } from "../address.js";
import { reducedMotion } from "../appearance.js";
import { action, byId, nextFrame, pause, setText, whileBusy } from "../dom.js";
import { onOpen } from "../opening.js";
import { viewKeys } from "../panels/portrait.js";
import { reporting } from "../problems.js";
import { ask } from "../server.js";
import * as state from "../state.js";
import { chosenBt, dotKeys, dotValues, names, planeQuery } from "./keys.js";
import { toParameters } from "./map.js";

const GLIDE_MS = 600;
const DWELL_MS = 4500;
const STEP_KEYS = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 };
let tour = null;
let place = 0;
let glide = null;
let player = null;

const othersNow = () => state.query(["plane"], {}, names());
const isAtStop = () => String(dotValues()) === String(tour.stops[place].p);

async function goTo(next, extra = {}) {
  if (next < 0 || next >= tour.stops.length) return;
  const [from, to] = [tour.stops[place], tour.stops[next]];
  const mine = (glide = {});
  state.beginGesture("tour");
  const began = next === place || reducedMotion.matches ? -Infinity : performance.now();
  place = next;
  for (let share; (share = (performance.now() - began) / GLIDE_MS) < 1;) {
    const mu = from.mu.map((value, i) => value + (to.mu[i] - value) * share * share * (3 - 2 * share));
    state.change({ ...dotKeys(toParameters(tour.map, mu)), ...viewKeys(...to.frame) });
    await nextFrame();
    if (glide !== mine) return;
  }
  glide = null;
  state.change({ ...extra, ...dotKeys(to.p), ...viewKeys(...to.frame), tour: String(next + 1) });
  state.endGesture("tour");
}

async function load(extra) {
  const others = othersNow();
  const reply = await reporting("plane", () => ask("tour", planeQuery(extra)));
  return reply && others === othersNow() ? { ...reply, others } : null;
}

async function begin(button, btPoints) {
  tour = await whileBusy(button, load({ bt: button.value || chosenBt(btPoints) }));
  if (!tour) return;
  place = 0;
  byId("dot").classList.add("moved");
  await goTo(0, { ...tour.keys, orbit: [], figure: null });
  byId("tour-next").focus();
}

function leave() {
  tour = glide = player = null;
  state.change({ tour: null });
  state.endGesture("tour");
}

async function play() {
  const mine = (player = player ? null : {});
  state.refresh();
  const count = tour.stops.length;
  for (let next = (place + 1) % count; mine && player === mine && next < count; next++) {
    await goTo(next);
    if (next < count - 1) await pause(DWELL_MS);
  }
  if (player === mine) player = null;
  state.refresh();
}

function step(direction) {
  player = null;
  goTo(place + direction);
}

function follow() {
  if (tour && (tour.others !== othersNow() || (!glide && !isAtStop()))) return leave();
  byId("tour").hidden = !tour;
  if (!tour) return;
  setText(byId("tour-title"), `${place + 1} of ${tour.stops.length}: ${tour.stops[place].title}.`);
  setText(byId("tour-text"), tour.stops[place].sentence);
  byId("tour-previous").setAttribute("aria-disabled", place === 0);
  byId("tour-next").setAttribute("aria-disabled", place === tour.stops.length - 1);
  byId("tour-play").setAttribute("aria-pressed", Boolean(player));
}

/** A link made during a tour opens at its stop. */
async function resume() {
  const loaded = await load({});
  const at = Number(state.get("tour")) - 1;
  if (!loaded?.stops[at]) return amend({ tour: null });
  [tour, place] = [loaded, at];
  state.refresh();
}

export function startTour(plane) {
  state.subscribe(follow);
  onOpen(() => {
    tour = glide = player = null;
    queueMicrotask(() => state.endGesture("tour"));
    if (state.get("tour")) resume();
  });
  action("tour", (button) => begin(button, plane.btPoints));
  action("tour-step", (button) => step(Number(button.value)));
  action("tour-play", play);
  action("tour-end", leave);
  const stepByKey = (event) => {
    const isTaken =
      event.target.closest?.("input, select, textarea, dialog, .handle") || event.shiftKey || event.altKey;
    if (!tour || !STEP_KEYS[event.key] || isTaken) return;
    event.preventDefault();
    step(STEP_KEYS[event.key]);
  };
  addEventListener("keydown", stepByKey, { capture: true });
}
