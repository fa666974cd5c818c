// The whole state of the page is its link. Everything on screen follows from it by subscribing here.

import { debounced } from "./dom.js";

export const SOURCE_KEYS = ["model", "eq", "eqz", "quadrant"];
const subscribers = [];
const gestures = new Set();
const exactValues = new Map(); // "49/3" → 16.33…, as the server evaluated it
let keys = new URLSearchParams();

/** What the server said about the open model; null until there is one. */
export let model = null;

export const get = (key) => keys.get(key) ?? model?.choices[key] ?? null;
export const getAll = (key) => keys.getAll(key);
export const words = (key) => get(key)?.split(",").filter(Boolean) ?? [];
export const numbers = (key) => (keys.has(key) ? words(key).map(Number) : null);
export const valueOf = (name) => exactValues.get(get(`p.${name}`)) ?? Number(get(`p.${name}`));
export const rememberValue = (text, value) => exactValues.set(text, value);

/** The link's keys with some changed: null removes a key, and an array repeats it. */
export function withChanges(changes, base = keys) {
  const changed = new URLSearchParams(base);
  for (const [key, value] of Object.entries(changes)) {
    if (value === null || Array.isArray(value)) changed.delete(key);
    if (Array.isArray(value)) value.forEach((one) => changed.append(key, one));
    else if (value !== null) changed.set(key, value);
  }
  return changed;
}

export const only = (wanted) => new URLSearchParams([...keys].filter(([key]) => wanted(key)));
export const source = () => only((key) => SOURCE_KEYS.includes(key));

/** The keys that one request depends on: the model, its parameters but for `without`, and `names`. */
export function query(names, extra = {}, without = []) {
  const isParameter = (key) => key.startsWith("p.") && !without.includes(key.slice(2));
  return String(
    withChanges(
      extra,
      only((key) => SOURCE_KEYS.includes(key) || isParameter(key) || names.includes(key)),
    ),
  );
}

/** `subscriber(moved)` is given the parameters' names if nothing else has changed, so that a drag can skip work. */
export function subscribe(subscriber) {
  subscribers.push(subscriber);
}

function notify(moved) {
  if (model) subscribers.forEach((subscriber) => subscriber(moved));
}

export const refresh = () => notify(null);

export function change(changes) {
  keys = withChanges(changes);
  const changed = Object.keys(changes);
  notify(changed.every((key) => key.startsWith("p.")) ? changed.map((key) => key.slice(2)) : null);
}

export function replace(pairs, opened) {
  keys = new URLSearchParams(pairs);
  model = opened;
  for (const [name, value] of Object.entries(opened.values)) rememberValue(keys.get(`p.${name}`), value);
}

// During a gesture only what is quick is redrawn; the rest waits until things settle.
export const isSettled = () => gestures.size === 0;
export const beginGesture = (name) => gestures.add(name);
export const endGesture = (name) => gestures.delete(name) && refresh();

/** A test of whether `read()` has come to rest: the gesture is over, or has left it alone for a while. */
export function restOf(read) {
  let last = null;
  let isQuiet = true;
  const fallQuiet = debounced(600, () => {
    isQuiet = true;
    refresh();
  });
  return () => {
    if (read() !== last) {
      [last, isQuiet] = [read(), false];
      fallQuiet();
    }
    return isQuiet || isSettled();
  };
}

const endBurst = debounced(220, () => endGesture("burst"));

/** For gestures with no clear end, such as the wheel or a held key. */
export function continueBurst() {
  beginGesture("burst");
  endBurst();
}
