// Every request, Dash's included, waits out a busy or unreachable server. Dash itself would give up.

import { byId, nextFrame, pause, setProps } from "./dom.js";
import * as link from "./link.js";
import { plots } from "./plots/plot.js";
import { COMPILING, Latest, UNREACHABLE, patiently } from "./replies.js";
import { watchStart } from "./starting.js";

const RENDERING_MS = 80; // for Dash to show a reply
const plainFetch = window.fetch.bind(window);
const callbacks = new Latest();
/** @type {Map<object, string>} */
const troubles = new Map();
/** The panels that a drag is filling, whose callbacks would come too late. @type {Set<string>} */
const suspended = new Set();
/** @type {WeakMap<HTMLElement, number>} */
const requestCounts = new WeakMap();

/** @param {RequestInfo | URL} url @param {RequestInit} options @param {AbortSignal} signal */
export async function ask(url, options, signal) {
  const show = () => {
    const messages = [...troubles.values()].filter(Boolean);
    byId("connection").textContent = messages.includes(UNREACHABLE) ? UNREACHABLE : (messages[0] ?? "");
  };
  const request = (/** @type {AbortSignal} */ attempt) => plainFetch(url, { ...options, signal: attempt });
  const reply = await patiently(request, signal, (trouble) => {
    if (trouble === COMPILING) watchStart();
    troubles.set(signal, trouble === COMPILING ? "" : trouble);
    show();
  });
  if (troubles.delete(signal)) show();
  if (!reply || reply.ok) return reply;
  const words =
    reply.status === 413 ? "This is larger than the server accepts." : `The server failed (${reply.status}).`;
  setProps("page-problem", { children: words });
  return null;
}

/** @param {string} panel @param {boolean} isSuspended */
export function suspend(panel, isSuspended) {
  suspended[isSuspended ? "add" : "delete"](panel);
  if (isSuspended) callbacks.giveUp(panel);
}

/** Dash takes a while to work through its replies, so a plot's figure goes onto the canvas before it reaches the graph.
 * @param {string | undefined} panel @param {Response | null} reply @param {AbortSignal} signal */
async function paintFirst(panel, reply, signal) {
  const body =
    panel &&
    plots[panel] &&
    (await reply
      ?.clone()
      .json()
      .catch(() => null));
  const figure = body?.response?.[`${panel}-graph`]?.figure;
  if (!panel || !figure || signal.aborted) return reply;
  plots[panel].show(figure);
  plots[panel].handOver();
  await Promise.race([nextFrame().then(() => pause(0)), pause(50)]);
  return reply;
}

/** Counted, since the request that replaces one may concern another element.
 * @param {HTMLElement} subject @param {number} change */
function markBusy(subject, change) {
  const count = (requestCounts.get(subject) ?? 0) + change;
  requestCounts.set(subject, count);
  subject.setAttribute("aria-busy", String(count > 0));
}

/** A callback with outputs gives up its last request; an action has none, and always runs. The element that a
 * callback concerns is marked as busy meanwhile.
 * @param {RequestInfo | URL} url @param {RequestInit} options */
async function callBack(url, options) {
  const { output, outputs, inputs, changedPropIds } = JSON.parse(String(options.body));
  const panel = String(inputs[0].id).match(/^(.+)-question$/)?.[1];
  const name = panel ?? ([outputs].flat().length ? output : `action ${Math.random()}`);
  const subject = byId(panel ?? changedPropIds[0]?.replace(/\.[^.]*$/, "")) ?? byId("page");
  if (suspended.has(name)) return null;
  const model = link.model();
  markBusy(subject, 1);
  const reply = await callbacks.run(name, (signal) =>
    ask(url, options, signal).then((one) => paintFirst(panel, one, signal)),
  );
  markBusy(subject, -1);
  if (panel && reply) pause(RENDERING_MS).then(() => model === link.model() && delete subject.dataset.stale);
  return reply;
}

export function startServer() {
  window.fetch = async (url, options) => {
    if (!options || !String(url).includes("_dash-update-component")) return plainFetch(url, options);
    return (await callBack(url, options)) ?? new Response(null, { status: 204 });
  };
}
