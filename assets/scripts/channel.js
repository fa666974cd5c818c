// One request in flight, and the latest wish wins. Replies arrive in order, so an old one never replaces a newer one.

import { pause } from "./dom.js";
import { clearProblem, showProblem } from "./problems.js";
import { Refusal, ask } from "./server.js";
import { isSettled, refresh, source } from "./state.js";

const LATE_MS = 600;

export class Channel {
  #wanted = null;
  #answered = null;
  #run = null;
  refused = false;

  /**
   * `receive(reply, isCurrent)` is called with each reply. A refusal is shown beside its key, or else in `slot`.
   * During a gesture the channel rests for `rest` times as long as its last request took.
   */
  constructor(route, slot, receive, { rest = 0 } = {}) {
    Object.assign(this, { route, slot, receive, rest });
  }

  get isPending() {
    return this.#wanted !== null && this.#wanted !== this.#answered;
  }

  /** The request in flight is taking long enough for someone to notice. */
  get isLate() {
    return this.isPending && Boolean(this.#run?.isLate);
  }

  /** Null wants nothing, and forgets the last answer. */
  want(query) {
    this.#wanted = query;
    if (query === null) {
      this.#answered = null;
      this.refused = false;
      clearProblem(this);
    }
    // A slow request about another model is not worth waiting for.
    if (this.#run?.source !== String(source())) this.#run = null;
    if (!this.#run && this.isPending) this.#pump();
  }

  async #pump() {
    const run = (this.#run = { source: String(source()) });
    while (this.#run === run && this.isPending) {
      const began = performance.now();
      let sent;
      const alarm = setTimeout(() => {
        run.isLate = true;
        refresh();
      }, LATE_MS);
      const outcome = await ask(this.route, () => (sent = this.#run === run ? this.#wanted : null)).catch(
        (error) => error,
      );
      clearTimeout(alarm);
      run.isLate = false;
      if (this.#run !== run) return;
      if (this.#wanted === null || outcome === null) continue;
      this.#answered = sent;
      // Queued, so that the next request leaves first and the server works while this reply is painted.
      queueMicrotask(() => this.#deliver(outcome, sent === this.#wanted));
      if (this.rest && !isSettled()) await pause(this.rest * (performance.now() - began));
    }
    if (this.#run === run) this.#run = null;
  }

  #deliver(outcome, isCurrent) {
    this.refused = outcome instanceof Refusal;
    try {
      if (this.refused) {
        if (isCurrent) showProblem(this, outcome, this.slot);
      } else {
        clearProblem(this);
        this.receive(outcome, isCurrent);
      }
      if (isCurrent) refresh();
    } catch (error) {
      reportError(error); // the channel must outlive a fault in drawing
    }
  }
}
