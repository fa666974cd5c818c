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
    address: asks.keys.includes("address") ? addressOf(keys) : null,
  };
  const more = link.get("axes") ? asks.keysOfSlice : [];
  const ignored = more.length ? [] : link.words(asks.ignores).map((name) => `p.${name}`);
  const query = queryOf({ ...keys, ...facts }, [...asks.keys, ...more, "size"], ignored);
  // A link that is opened is shown afresh, whatever was on screen.
  return { subject: `${link.stored.opening} ${query}`, question: `${query}&${queryOf(keys, asks.reads, [])}` };
}

/** @param {string} name @param {string | null} subject @param {string | null} question */
function put(name, subject, question) {
  asked.set(name, subject);
  setProps(`${name}-question`, { data: question });
}

/** @param {Map<string, Asks>} panels */
function follow(panels) {
  const isParameterMoving = link.movingKeys().some((key) => key.startsWith("p."));
  /** @type {Record<"quick" | "slow", Record<string, { question: string, every: number }>>} */
  const live = { quick: {}, slow: {} };
  for (const [name, asks] of panels) {
    if (!sizes.get(name)?.[0]) {
      if (asks.empties && asked.get(name)) put(name, null, null);
      continue;
    }
    const isLive = asks.live !== null && (asks.isSlow ? isParameterMoving : link.isMoving());
    const { subject, question } = questionOf(asks, isLive ? link.keys() : link.stored.keys);
    if (subject === asked.get(name)) continue;
    if (isLive) {
      live[asks.isSlow ? "slow" : "quick"][name] = { question, every: asks.live ?? 0 };
      asked.set(name, ""); // so that it is asked again when the drag rests
    } else {
      put(name, subject, question);
    }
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
  let model = "";
  link.subscribe(() => {
    // Each panel shows the old model until its next reply, at which server.js takes the mark away.
    if (model && model !== link.model()) for (const name of panels.keys()) byId(name).dataset.stale = "";
    model = link.model();
    follow(panels);
  });
  systemIsDark.addEventListener("change", link.refresh);
}
