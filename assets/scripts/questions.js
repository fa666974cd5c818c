// Gives each panel on screen its question: the keys of the link that it depends on. See components/dashboard/panel.py.

import { addressOf } from "./address.js";
import { all, byId, setProps } from "./dom.js";
import { Drag } from "./drag.js";
import * as link from "./link.js";

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
/** Kept, since asking an element for its size would make the browser lay the page out. @type {Map<string, Pair>} */
const sizes = new Map();
/** The keys behind each panel's last question; null while it is empty. @type {Map<string, string | null>} */
const asked = new Map();
// Resting leaves most of the server's time to the portrait while a diagram follows a third parameter.
const drags = { quick: new Drag("live", { overlap: true }), slow: new Drag("live-diagram", { rest: 7 }) };

/** @param {Changes} keys @param {string[]} names @param {string[]} without */
function queryOf(keys, names, without) {
  const isNamed = (/** @type {string} */ key) =>
    names.some((name) => (name.endsWith(".") ? key.startsWith(name) : key === name)) && !without.includes(key);
  const pairs = link.pairsOf(keys).filter(([key]) => isNamed(key));
  return String(new URLSearchParams(pairs.sort(([a], [b]) => (a < b ? -1 : Number(a > b)))));
}

/** What decides its answer, and the whole question. @param {Asks} asks @param {Keys} keys */
function questionOf(asks, keys) {
  const [width, height] = sizes.get(asks.sizedBy) ?? [0, 0];
  const facts = {
    size: width && height ? `${width},${height}` : null,
    scheme: systemIsDark.matches ? "dark" : "light",
    opening: link.stored.opening,
    address: asks.keys.includes("address") ? addressOf(keys) : null,
  };
  const ignored = link.words(asks.ignores).map((name) => `p.${name}`);
  const subject = queryOf({ ...keys, ...facts }, [...asks.keys, "size"], ignored);
  return { subject, question: `${subject}&${queryOf(keys, asks.reads, [])}` };
}

/** @param {Map<string, Asks>} panels */
function follow(panels) {
  const isParameterMoving = link.movingKeys().some((key) => key.startsWith("p."));
  /** @type {Record<"quick" | "slow", Record<string, { question: string, every: number }>>} */
  const live = { quick: {}, slow: {} };
  for (const [name, asks] of panels) {
    const isSeen = Boolean(sizes.get(name)?.[0]);
    if (!isSeen && asks.empties && asked.get(name)) {
      asked.set(name, null);
      setProps(`${name}-question`, { data: null });
    }
    if (!isSeen) continue;
    const isLive = asks.live !== null && (asks.isSlow ? isParameterMoving : link.isMoving());
    const { subject, question } = questionOf(asks, isLive ? link.keys() : link.stored.keys);
    if (subject === asked.get(name)) continue;
    // What a drag has drawn is asked again when it rests.
    asked.set(name, isLive ? "" : subject);
    if (isLive) live[asks.isSlow ? "slow" : "quick"][name] = { question, every: asks.live ?? 0 };
    else setProps(`${name}-question`, { data: question });
  }
  drags.quick.follow(live.quick);
  drags.slow.follow(live.slow);
}

export function startQuestions() {
  const panels = new Map(all("[data-asks]").map((host) => [host.id, JSON.parse(host.dataset.asks ?? "")]));
  const observer = new ResizeObserver((entries) => {
    for (const { target } of entries) sizes.set(target.id, [target.clientWidth, target.clientHeight]);
    setTimeout(link.refresh);
  });
  for (const [name, { sizedBy }] of panels) [name, sizedBy || name].forEach((id) => observer.observe(byId(id)));
  link.subscribe(() => follow(panels));
  systemIsDark.addEventListener("change", link.refresh);
}
