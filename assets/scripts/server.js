// Requests to the page's own routes. They wait out a busy or unreachable server.

import { byId, pause, setText } from "./dom.js";

const PATIENCE_MS = 30000;
const LONGEST_WAIT_MS = 3000;
const BUSY = "The server is busy. Trying again…";
const UNREACHABLE = "The server cannot be reached. Your view is kept, and the page will carry on when it is back.";
const waiting = new Map();

/** A 400 from the server: `key` names the link key at fault, if there is one. */
export class Refusal extends Error {
  constructor({ error, key, line, column }) {
    super(error);
    Object.assign(this, { key, line, column });
  }
}

function showConnection() {
  const messages = [...waiting.values()];
  setText(byId("connection"), messages.includes(UNREACHABLE) ? UNREACHABLE : (messages[0] ?? ""));
}

/** One try: the reply, or how long to wait before the next. */
async function attempt(route, body) {
  const prefix = JSON.parse(byId("_dash-config").textContent).requests_pathname_prefix;
  const type = body instanceof Blob ? "application/octet-stream" : "application/x-www-form-urlencoded";
  try {
    const options = {
      method: "POST",
      body,
      headers: { "Content-Type": type },
      signal: AbortSignal.timeout(PATIENCE_MS),
    };
    const response = await fetch(`${prefix}ui/${route}`, options);
    if ([429, 503].includes(response.status))
      return { trouble: BUSY, after: Number(response.headers.get("Retry-After")) };
    if (response.status === 413) return { refusal: { error: "This is larger than the server accepts." } };
    if (response.status === 400) return { refusal: await response.json() };
    return response.ok ? { reply: await response.json() } : { trouble: UNREACHABLE };
  } catch {
    return { trouble: UNREACHABLE };
  }
}

/** `body` may be a function, asked before each try; if it gives null the request is dropped, and so is the result. */
export async function ask(route, body) {
  const ticket = Symbol(route);
  try {
    for (let tries = 0; ; tries++) {
      const sent = typeof body === "function" ? body() : body;
      if (sent === null) return null;
      const { reply, refusal, trouble, after } = await attempt(route, sent);
      if (refusal) throw new Refusal(refusal);
      if (reply) return reply;
      // One refusal from a busy server is not worth a message.
      if (tries > 0 || trouble === UNREACHABLE) waiting.set(ticket, trouble);
      showConnection();
      // The jitter keeps a room of students from all coming back at once.
      await pause(
        Math.min(LONGEST_WAIT_MS, Math.max(1000 * (after || 0), 200 * 2 ** tries)) * (0.75 + Math.random() / 2),
      );
    }
  } finally {
    if (waiting.delete(ticket)) showConnection();
  }
}
