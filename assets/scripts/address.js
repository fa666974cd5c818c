// Keeps the address equal to the link. Each action or whole gesture is one step for Back.

import { byId, on, pause } from "./dom.js";
import * as link from "./link.js";

// Servers and proxies refuse long request lines. What follows # is never sent to them.
const LONGEST_QUERY = 2000;
const SOURCE_KEYS = ["model", "eq", "eqz", "quadrant"];
let written = { address: "", view: "", opening: "", gesture: link.gesture };

/** The model, its parameters in their order, then the rest. @param {string} key */
const rank = (key) => (SOURCE_KEYS.includes(key) ? "0" : key.startsWith("p.") ? "1" : `2${key}`);

/** One view has one address, however it was reached. @param {Changes} keys */
export function addressOf(keys = link.keys()) {
  const pairs = link.pairsOf(keys).filter(([key]) => !key.startsWith("ui."));
  const text = String(new URLSearchParams(pairs.sort(([a], [b]) => rank(a).localeCompare(rank(b), "en"))))
    .replaceAll("%2C", ",")
    .replaceAll("%2F", "/");
  return `${location.origin}${location.pathname}${text.length > LONGEST_QUERY ? "#" : "?"}${text}`;
}

function write() {
  if (link.isMoving()) return;
  const { opening, isFromAddress, isMistaken, title } = link.stored;
  // The numbering of the regions arrives by itself, and is no step of the user's.
  const [address, view] = [addressOf(), addressOf({ ...link.keys(), regions: null })];
  const isArrival = opening !== written.opening && isFromAddress;
  const isSameStep = isArrival || view === written.view || (link.gesture && link.gesture === written.gesture);
  // A link with a mistake stays in the address, where it can be mended.
  const isLeftAlone = isArrival ? isMistaken : view === written.view && location.href !== written.address;
  if (!isLeftAlone && address !== location.href) {
    // An iframe shares its history with the page round it, whose Back button is not ours to take.
    history[isSameStep || window !== window.top ? "replaceState" : "pushState"](null, "", address);
  }
  const gesture = view === written.view ? written.gesture : link.gesture;
  written = { address: isLeftAlone ? "" : location.href, view, opening, gesture };
  document.title = title;
}

/** @param {Location | HTMLAnchorElement} place */
const pairsIn = ({ search, hash }) => new URLSearchParams(`${search.slice(1)}&${hash.slice(1)}`);

/** The clipboard API exists only on https and localhost, and a classroom's server is often on neither.
 * @param {HTMLElement} button */
async function copy(button) {
  const box = button.dataset.copy && /** @type {HTMLTextAreaElement} */ (byId(button.dataset.copy));
  const text = box ? box.value : (button.dataset.text ?? addressOf());
  let isCopied = await navigator.clipboard
    ?.writeText(text)
    .then(() => true)
    .catch(() => false);
  if (!isCopied) {
    const holder = Object.assign(document.createElement("textarea"), { className: "for-readers", value: text });
    button.after(holder);
    holder.select();
    isCopied = document.execCommand("copy");
    holder.remove();
    button.focus();
  }
  byId("announcement").textContent = button.dataset.said = isCopied ? "Copied" : "Not copied";
  await pause(1500);
  byId("announcement").textContent = "";
  delete button.dataset.said;
}

export function startAddress() {
  link.subscribe(write);
  on("click", "[data-copy]", copy);
  on("click", "a.card", (card, event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    card.closest("dialog")?.close();
    link.open(pairsIn(/** @type {HTMLAnchorElement} */ (card)));
  });
  addEventListener("popstate", () => link.open(pairsIn(location), true));
  link.open(pairsIn(location), true);
}
