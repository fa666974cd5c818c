// The drag path. Dash drops a reply once a newer request has left, so in a drag it would show none. Here the same
// panels are asked through ui/, their figures go straight onto the canvas, and the rest into plain elements.

import { byId, setProps } from "./dom.js";
import { plots } from "./plots/plot.js";
import { Channel } from "./replies.js";
import { ask, suspend } from "./server.js";
import { StandIns } from "./standins.js";

export class Drag {
  /** @type {Record<string, { question: string, every: number }>} */
  #panels = {};
  /** When each panel was last asked. @type {Map<string, number>} */
  #times = new Map();
  /** What each property was last given, since setting one is slow. @type {Map<string, string>} */
  #given = new Map();
  #standIns = new StandIns();
  #channel;
  #lateness = 0;

  /** @param {string} route @param {{ overlap?: boolean, rest?: number }} pace */
  constructor(route, pace) {
    const send = (/** @type {string} */ _, /** @type {AbortSignal} */ signal) => this.#send(route, signal);
    this.#channel = new Channel(send, (filling, isCurrent) => this.#receive(filling, isCurrent), pace);
  }

  /** With no panels, the drag is over. @param {Record<string, { question: string, every: number }>} panels */
  follow(panels) {
    const before = Object.keys(this.#panels);
    for (const name of [...before, ...Object.keys(panels)]) suspend(name, name in panels);
    const isOver = Object.keys(panels).length === 0;
    if (isOver && before.length) this.#markLate(false);
    if (before.some((name) => !(name in panels))) {
      this.#standIns.retire();
      this.#given.clear();
    }
    this.#panels = panels;
    this.#channel.want(isOver ? null : JSON.stringify(panels));
  }

  /** @param {string} route @param {AbortSignal} signal */
  async #send(route, signal) {
    const body = new URLSearchParams();
    for (const [name, { question, every }] of Object.entries(this.#panels)) {
      if (performance.now() - (this.#times.get(name) ?? -Infinity) < every) continue;
      this.#times.set(name, performance.now());
      body.set(name, question);
    }
    this.#lateness ||= setTimeout(() => this.#markLate(true), 600);
    const reply = await ask(`ui/${route}`, { method: "POST", body }, signal);
    return /** @type {Promise<Record<string, any> | null>} */ (reply?.json().catch(() => null) ?? null);
  }

  /** A picture of other values must not pass for the present one. @param {boolean} isLate */
  #markLate(isLate) {
    clearTimeout(this.#lateness);
    this.#lateness = 0;
    for (const name of Object.keys(this.#panels)) byId(name).toggleAttribute("data-late", isLate);
  }

  /** @param {Record<string, any>} filling @param {boolean} isCurrent */
  #receive(filling, isCurrent) {
    this.#markLate(false);
    for (const [target, value] of Object.entries(filling)) {
      const [id, property] = target.split(".");
      if (property === "figure") {
        plots[id.replace(/-graph$/, "")].show(value, isCurrent);
      } else if (this.#given.get(target) !== JSON.stringify(value)) {
        this.#given.set(target, JSON.stringify(value));
        if (property === "children") this.#standIns.show(id, value);
        else setProps(id, { [property]: value });
      }
    }
  }
}
