// The order of replies, and patience with a busy or absent server. Nothing here touches the page.

const LONGEST_WAIT_MS = 3000;
const PATIENCE_MS = 30000;
const BRISK_MS = 120;
export const COMPILING = "compiling"; // which has a line of its own
export const BUSY = "The server is busy. Trying again…";
export const UNREACHABLE =
  "The server cannot be reached. Your view is kept, and the page will carry on when it is back.";

/** @typedef {(signal: AbortSignal) => Promise<Response>} Request */

/**
 * Tries until there is an answer, or until the signal aborts, which gives null. `report` hears why it waits.
 * @param {Request} request @param {AbortSignal} signal @param {(trouble: string) => void} report
 */
export async function patiently(request, signal, report) {
  for (let tries = 0; !signal.aborted; tries++) {
    const reply = await request(AbortSignal.any([signal, AbortSignal.timeout(PATIENCE_MS)])).catch(() => null);
    if (signal.aborted) break;
    if (reply && ![429, 502, 503, 504].includes(reply.status)) return reply;
    const isBusy = reply && [429, 503].includes(reply.status);
    const refusal = isBusy ? await reply.json().catch(() => null) : null;
    const isCompiling = Boolean(refusal?.compiling);
    if (isCompiling) report(COMPILING);
    // One refusal from a busy server is not worth a message.
    else if (tries > 0 || !isBusy) report(isBusy ? BUSY : UNREACHABLE);
    const asked = 1000 * Number(reply?.headers.get("Retry-After") ?? 0) || 0;
    const wait = isCompiling ? asked : Math.max(asked, 200 * 2 ** tries);
    // The jitter keeps a room of students from all coming back at once.
    await new Promise((resolve) => setTimeout(resolve, Math.min(LONGEST_WAIT_MS, wait) * (0.75 + Math.random() / 2)));
  }
  return null;
}

/** One request at a time for each name: a new one gives up the one before it. */
export class Latest {
  /** @type {Map<string, AbortController>} */
  #flights = new Map();

  /** Null if it was given up.
   * @template Reply @param {string} name @param {(signal: AbortSignal) => Promise<Reply>} request */
  async run(name, request) {
    const flight = new AbortController();
    this.giveUp(name);
    this.#flights.set(name, flight);
    const reply = await request(flight.signal);
    if (flight.signal.aborted) return null;
    this.#flights.delete(name);
    return reply;
  }

  /** @param {string} name */
  giveUp(name) {
    this.#flights.get(name)?.abort();
    this.#flights.delete(name);
  }
}

/**
 * The requests of a drag. Every reply is shown, unless a newer one has been, and the last wish is always asked.
 * @template Reply
 */
export class Channel {
  /** @type {string | null} */
  #wanted = null;
  /** @type {string | null} */
  #asked = null;
  /** @type {Map<AbortController, number>} when each began */
  #flights = new Map();
  #launched = 0;
  #shown = 0;
  #latency = Infinity;
  #isResting = false;

  /**
   * With `overlap`, two requests may be in flight while the server is brisk, so that it never waits for us.
   * Otherwise the channel rests for `rest` times as long as its last request took.
   * @param {(wish: string, signal: AbortSignal) => Promise<Reply | null>} send
   * @param {(reply: Reply, isCurrent: boolean) => void} receive
   */
  constructor(send, receive, { overlap = false, rest = 0 } = {}) {
    this.send = send;
    this.receive = receive;
    this.overlap = overlap;
    this.rest = rest;
  }

  /** Null wants nothing more, not even what is on its way. @param {string | null} wish */
  want(wish) {
    this.#wanted = wish;
    if (wish !== null) return void this.#launch();
    for (const flight of this.#flights.keys()) flight.abort();
    this.#flights.clear();
    this.#asked = null;
  }

  #hasRoom() {
    const [began, another] = this.#flights.values();
    if (began === undefined) return !this.#isResting;
    const age = performance.now() - began;
    return this.overlap && another === undefined && this.#latency / 3 < age && age < BRISK_MS;
  }

  async #launch() {
    const wish = this.#wanted;
    if (wish === null || wish === this.#asked || !this.#hasRoom()) return;
    const [flight, began, number] = [new AbortController(), performance.now(), ++this.#launched];
    this.#flights.set(flight, began);
    this.#asked = wish;
    const reply = await this.send(wish, flight.signal);
    if (!this.#flights.delete(flight)) return;
    this.#latency = performance.now() - began;
    if (this.rest) {
      this.#isResting = true;
      setTimeout(() => ((this.#isResting = false), this.#launch()), this.rest * this.#latency);
    }
    // The next request leaves first, so that the server works while this reply is painted.
    this.#launch();
    if (reply === null || number < this.#shown) return;
    this.#shown = number;
    this.receive(reply, wish === this.#wanted);
  }
}
