// Requests for one figure. The latest wish wins, and an old reply never replaces a newer one.

import { clearProblem, showProblem } from "./problems.js";
import { Refusal, ask } from "./server.js";
import { isSettled, refresh, source } from "./state.js";

const LATE_MS = 600;
const BRISK_MS = 120;

export class Channel {
  refused = false;
  #wanted = null;
  #answered = null;
  #source = null;
  #flights = new Set();
  #newest = 0; // when the newest reply so far was asked for
  #latency = Infinity;
  #isResting = false;

  /**
   * `receive(reply, isCurrent)` is called with each reply. A refusal is shown beside its key, or else in `slot`.
   * During a gesture the channel rests for `rest` times as long as its last request took.
   * One request is in flight at a time; with `overlap`, two while the server is brisk, so that it never waits for us.
   */
  constructor(route, slot, receive, { rest = 0, overlap = false } = {}) {
    Object.assign(this, { route, slot, receive, rest, overlap });
  }

  get isPending() {
    return this.#wanted !== null && this.#wanted !== this.#answered;
  }

  /** A request is taking long enough for someone to notice. */
  get isLate() {
    return this.isPending && [...this.#flights].some((flight) => flight.isLate);
  }

  /** Null wants nothing, and forgets the last answer. */
  want(query) {
    this.#wanted = query;
    if (query === null) {
      [this.#answered, this.refused] = [null, false];
      clearProblem(this);
    }
    // A slow request about another model is not worth waiting for.
    if (this.#flights.size && this.#source !== String(source())) this.#flights.clear();
    this.#launch();
  }

  #hasRoom() {
    const [flight, another] = this.#flights;
    if (!flight) return !this.#isResting || isSettled();
    const age = performance.now() - flight.began;
    return this.overlap && !another && flight.query !== this.#wanted && this.#latency / 3 < age && age < BRISK_MS;
  }

  async #launch() {
    if (!this.isPending || !this.#hasRoom()) return;
    const flight = {};
    this.#flights.add(flight);
    this.#source = String(source());
    const alarm = setTimeout(() => {
      flight.isLate = true;
      refresh();
    }, LATE_MS);
    // Each try sends the latest wish.
    const latest = () => {
      Object.assign(flight, { query: this.#flights.has(flight) ? this.#wanted : null, began: performance.now() });
      return flight.query;
    };
    const outcome = await ask(this.route, latest).catch((error) => error);
    clearTimeout(alarm);
    if (!this.#flights.delete(flight)) return;
    const isNews = outcome !== null && this.#wanted !== null && flight.began >= this.#newest;
    if (isNews) [this.#answered, this.#newest] = [flight.query, flight.began];
    this.#latency = performance.now() - flight.began;
    if (this.rest && !isSettled()) this.#takeRest();
    // The next request leaves first, so that the server works while this reply is painted.
    this.#launch();
    if (isNews) this.#deliver(outcome, flight.query === this.#wanted);
  }

  #takeRest() {
    this.#isResting = true;
    setTimeout(() => {
      this.#isResting = false;
      this.#launch();
    }, this.rest * this.#latency);
  }

  #deliver(outcome, isCurrent) {
    this.refused = outcome instanceof Refusal;
    if (!this.refused) {
      clearProblem(this);
      this.receive(outcome, isCurrent);
    } else if (isCurrent) {
      showProblem(this, outcome, this.slot);
    }
    if (isCurrent) refresh();
  }
}
