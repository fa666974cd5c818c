// The link in Dash's store, and over it the changes of a gesture, which reach the store only when the gesture rests.

import { setProps } from "./dom.js";

const REST_MS = 600;
const BURST_REST_MS = 220;
/** @type {(() => void)[]} */
const subscribers = [];
/** @type {Changes} */
let moving = {};
let restTimer = 0;

/** @type {Link} */
export let stored = { keys: {}, exact: {}, title: "", opening: "", isFromAddress: false, isMistaken: false };
/** Stands for the gesture that is being held, if one is. @type {object | null} */
export let gesture = null;

/** @param {() => void} subscriber */
export const subscribe = (subscriber) => subscribers.push(subscriber);
export const refresh = () => stored.opening && subscribers.forEach((subscriber) => subscriber());
export const movingKeys = () => Object.keys(moving);
export const isMoving = () => movingKeys().length > 0;

/** The keys as they are now. */
export const keys = () =>
  /** @type {Keys} */ (Object.fromEntries(Object.entries({ ...stored.keys, ...moving }).filter(([, text]) => text)));
/** @param {string} key */
export const get = (key) => String((key in moving ? moving[key] : stored.keys[key]) ?? "");
/** @param {string} key */
export const words = (key) => get(key).split(",").filter(Boolean);
/** @param {string} key */
export const numberAt = (key) => stored.exact[get(key)] ?? Number(get(key));
/** @param {string} name */
export const valueOf = (name) => numberAt(`p.${name}`);

/** Changes whenever the equations, or the variables that are drawn, do. */
export const model = () => ["model", "eq", "eqz", "axes", "polar"].map(get).join();

/** The store has changed. What someone else has set there ends the gesture's claim on that key. @param {Link} link */
export function hear(link) {
  const isUntouched = (/** @type {string} */ key) =>
    link.opening === stored.opening && link.keys[key] === stored.keys[key];
  moving = Object.fromEntries(Object.entries(moving).filter(([key]) => isUntouched(key)));
  stored = link;
  refresh();
}

/** Sends the changes, and those of a gesture, to the store. @param {Changes} changes */
export function change(changes = {}) {
  const patch = new window.dash_clientside.Patch();
  moving = { ...moving, ...changes };
  clearTimeout(restTimer);
  if (!isMoving()) return;
  for (const [key, text] of Object.entries(moving)) {
    if (text) patch.assign(["keys", key], text);
    else patch.delete(["keys", key]);
  }
  [stored, moving] = [{ ...stored, keys: keys() }, {}];
  setProps("link", { data: patch.build() });
  refresh();
}

/** One step of a gesture. With none held, as with the wheel, it soon counts as over. @param {Changes} changes */
export function move(changes) {
  // A tour's words would be untrue at other values.
  if (get("tour") && Object.keys(changes).some((key) => key.startsWith("p."))) change({ tour: null });
  glide(changes);
  clearTimeout(restTimer);
  restTimer = setTimeout(change, gesture ? REST_MS : BURST_REST_MS);
}

/** Shows values that are only on the way to those in the store. Null arrives there. @param {Changes | null} changes */
export function glide(changes) {
  moving = changes ? { ...moving, ...changes } : {};
  refresh();
}

export function hold() {
  gesture ??= {};
}

export function release() {
  if (gesture) change();
  gesture = null;
}

/** Replaces the whole link. @param {Iterable<string[]>} pairs */
export const open = (pairs, fromAddress = false) => setProps("opening", { data: { pairs: [...pairs], fromAddress } });

/** @param {Changes} keys */
export const pairsOf = (keys) =>
  Object.entries(keys).flatMap(([key, texts]) => [texts ?? []].flat().map((text) => [key, text]));
