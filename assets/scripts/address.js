// Keeps the address equal to the state. Each action or whole gesture is one step for Back.

import { onOpen, open } from "./opening.js";
import * as state from "./state.js";

// Servers and proxies refuse long request lines. What follows # is never sent to them.
const LONGEST_QUERY = 2000;
// A change of address is costly, and browsers ration them.
const GESTURE_INTERVAL_MS = 1000;
let amendsEntry = false;
let keepsAddress = null;
let lastWritten = 0;
let lastKeys = null;

/** One view has one address, however it was reached: the model, its parameters in their order, then the rest. */
const rank = (key) => (state.SOURCE_KEYS.includes(key) ? "0" : key.startsWith("p.") ? "1" : `2${key}`);

export function addressOf(keys = state.withChanges({})) {
  const text = String(new URLSearchParams([...keys].sort(([a], [b]) => rank(a).localeCompare(rank(b), "en"))))
    .replaceAll("%2C", ",")
    .replaceAll("%2F", "/");
  return `${location.origin}${location.pathname}${text.length > LONGEST_QUERY ? "#" : "?"}${text}`;
}

function write() {
  if (!state.isSettled() && amendsEntry && performance.now() - lastWritten < GESTURE_INTERVAL_MS) return;
  const address = addressOf();
  if (address === keepsAddress) return;
  keepsAddress = null;
  if (address !== location.href) {
    // An iframe shares its history with the page round it, whose Back button is not ours to take.
    history[amendsEntry || window !== window.top ? "replaceState" : "pushState"](null, "", address);
    lastWritten = performance.now();
    lastKeys = keysInAddress();
    amendsEntry = true;
  }
  if (state.isSettled()) amendsEntry = false;
}

const keysInAddress = () => [location.search.slice(1), location.hash.slice(1)].filter(Boolean).join("&");

function openAddress() {
  if (keysInAddress() === lastKeys) return;
  lastKeys = keysInAddress();
  open(lastKeys, { fromAddress: true });
}

/** For a change that spells out what was shown already, and so is no step of its own. */
export function amend(changes) {
  amendsEntry = true;
  state.change(changes);
}

export function startAddress() {
  onOpen(({ fromAddress, problems }) => {
    amendsEntry = fromAddress;
    // A link with a mistake stays in the address, where it can be mended.
    keepsAddress = fromAddress && problems.length ? addressOf() : null;
  });
  state.subscribe(write);
  addEventListener("popstate", openAddress);
  openAddress();
}
