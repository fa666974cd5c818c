// What Dash's plain elements lack: buttons that are links, native menus and dialogs, shortcuts, and dropping a file.
// components/dashboard/controls.py writes the attributes.

import { all, byId, nextFrame, on, setProps } from "./dom.js";
import * as link from "./link.js";

/** @param {HTMLElement} button */
function followButton({ dataset: { sets, opens, toggles } }) {
  if (sets) link.change(JSON.parse(sets));
  if (opens) link.open(link.pairsOf({ ...link.keys(), ...JSON.parse(opens) }));
  if (!toggles) return;
  const [key, word] = toggles.split(" ");
  const others = link.words(key).filter((one) => one !== word);
  link.change({ [key]: String(link.words(key).includes(word) ? others : [...others, word]) });
}

/** Presses the first button in sight that names the key. @param {KeyboardEvent} event */
function followShortcut(event) {
  const name = (event.ctrlKey || event.metaKey ? "Control+" : "") + event.key;
  const isSteering =
    /^(Arrow|Page)/.test(name) && document.activeElement?.matches("input, select, textarea, .handle, [role=slider]");
  if (isSteering || event.shiftKey || event.altKey || document.querySelector("dialog[open]")) return;
  const button = all(`[aria-keyshortcuts~="${CSS.escape(name)}"]`).find((one) => one.getClientRects().length);
  if (button) event.preventDefault();
  button?.click();
}

/** @param {DragEvent} event */
function takeFile(event) {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  const input = /** @type {HTMLInputElement} */ (all("#editor-file input")[0]);
  if (event.type !== "drop") return;
  input.files = event.dataTransfer.files;
  input.dispatchEvent(new Event("change", { bubbles: true }));
}

/** @param {{ id: string, place?: number | null }} wish */
export async function focusOn({ id, place }) {
  // Another callback may have yet to show it.
  for (let frames = 0; frames < 120 && !byId(id)?.getClientRects().length; frames++) await nextFrame();
  const target = byId(id);
  target.focus();
  if (target instanceof HTMLTextAreaElement) target.setSelectionRange(place ?? 0, (place ?? -1) + 1);
}

export function startControls() {
  on("click", "[data-sets], [data-opens], [data-toggles]", followButton);
  on("change", "select", (menu) => setProps(menu.id, { "data-picked": /** @type {HTMLSelectElement} */ (menu).value }));
  const menus = new MutationObserver(() =>
    document.querySelectorAll("select").forEach((menu) => (menu.value = menu.dataset.chosen ?? "")),
  );
  for (const menu of all("select")) menus.observe(menu, { childList: true, attributeFilter: ["data-chosen"] });
  on("click", "[data-dialog]", (button) => {
    if (button.dataset.dialog) /** @type {HTMLDialogElement} */ (byId(`${button.dataset.dialog}-dialog`)).showModal();
    else button.closest("dialog")?.close();
  });
  // Only the backdrop is the dialog element itself.
  on("click", "dialog", (dialog, event) => event.target === dialog && dialog.closest("dialog")?.close());
  // Following a skip link would put its # in the address, where keys go.
  on("click", ".skips a", (anchor, event) => {
    event.preventDefault();
    focusOn({ id: anchor.getAttribute("href")?.slice(1) ?? "" });
  });
  addEventListener("keydown", followShortcut, { capture: true });
  addEventListener("dragover", takeFile, { capture: true });
  addEventListener("drop", takeFile, { capture: true });
}
