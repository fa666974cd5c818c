// Opening and closing the dialogs.

import { action, byId, on } from "../dom.js";

const preparations = {};

export const beforeShowing = (name, prepare) => (preparations[name] = prepare);

export function startDialogs() {
  action("dialog", ({ value }) => {
    byId(`${value}-dialog`).showModal();
    preparations[value]?.();
  });
  action("close", (button) => button.closest("dialog").close());
  // Only the backdrop is the dialog element itself.
  on("click", "dialog", (dialog, event) => event.target === dialog && dialog.close());
}
