// Messages about bad input, shown beside the control of the key at fault.

import { all, byId, isVisible, setText } from "./dom.js";
import { Refusal } from "./server.js";

const problems = new Map();

const slotOf = (key) =>
  all("[data-problem]").find((slot) => slot.dataset.problem === key && isVisible(slot.parentElement));

function render() {
  const messages = new Map(all("[data-problem]").map((slot) => [slot, new Set()]));
  for (const { key, message, fallback } of problems.values()) {
    messages.get(slotOf(key) ?? slotOf(fallback) ?? byId("page-problem")).add(message);
  }
  for (const [slot, texts] of messages) {
    setText(slot, [...texts].join(" "));
    for (const box of all(`[aria-describedby="${slot.id}"]`)) box.setAttribute("aria-invalid", texts.size > 0);
  }
}

/** Each owner has one problem at a time. */
export function showProblem(owner, { key, message }, fallback) {
  problems.set(owner, { key, message, fallback });
  render();
}

export function clearProblem(owner) {
  if (problems.delete(owner)) render();
}

/** Clears those that typing or a link caused; a channel clears its own when it is next answered. */
export function clearInputProblems() {
  for (const owner of problems.keys()) if (typeof owner === "string") problems.delete(owner);
  render();
}

/** The result of `work`, or null after showing why the server refused it. */
export async function reporting(slot, work) {
  try {
    const result = await work();
    clearProblem(slot);
    return result;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    showProblem(slot, { key: slot, message: error.message });
    return null;
  }
}
