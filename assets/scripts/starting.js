// The line that tells how far a server has come with compiling its kernels.

import { byId, pause } from "./dom.js";

let isWatching = false;

export async function watchStart() {
  if (isWatching) return;
  isWatching = true;
  for (let words = "…"; words; await pause(1000)) {
    const reply = await fetch("healthz").catch(() => null);
    const refusal = reply?.status === 503 ? await reply.json().catch(() => null) : null;
    words = refusal?.compiling ? refusal.error : "";
    if (byId("starting").textContent !== words) byId("starting").textContent = words;
  }
  isWatching = false;
}
