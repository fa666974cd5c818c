// Copying the link, its QR code, and the code for an iframe.

import { addressOf } from "../address.js";
import { action, all, byId, element, fill, on, pause, setText } from "../dom.js";
import { reporting } from "../problems.js";
import { ask } from "../server.js";
import * as state from "../state.js";
import { beforeShowing } from "./dialogs.js";

/** The clipboard API exists only on https and localhost, and a classroom's server is often on neither. */
async function copy(text, button) {
  let isCopied = await navigator.clipboard?.writeText(text).then(
    () => true,
    () => false,
  );
  if (!isCopied) {
    const holder = element("textarea", { class: "for-readers" }, text);
    button.after(holder);
    holder.select();
    isCopied = document.execCommand("copy");
    holder.remove();
    button.focus();
  }
  button.dataset.said = isCopied ? "Copied" : "Not copied";
  setText(byId("announcement"), button.dataset.said);
  await pause(1500);
  delete button.dataset.said;
  setText(byId("announcement"), "");
}

function showEmbedCode() {
  const ticked = (name) => all(`#embed-choices [name=${name}]:checked`).map((box) => box.value);
  const sliders = ticked("slider");
  const embed = [...ticked("panel"), ...(sliders.length ? ["sliders"] : [])].join(",") || "portrait";
  const src = addressOf(state.withChanges({ embed, sliders: sliders.join(",") || null }));
  const frame = element("iframe", {
    title: state.model.title,
    width: "100%",
    height: 560,
    style: "border: 0",
    loading: "lazy",
  });
  // Set as text, so that making the code loads nothing.
  byId("embed-code").value = frame.outerHTML.replace("<iframe", () => `<iframe src="${src.replaceAll("&", "&amp;")}"`);
  byId("embed-preview").href = src;
}

export function startShare() {
  action("copy-link", (button) => copy(addressOf(), button));
  action("copy", (button) => copy(byId(button.value).value, button));
  on("change", "#embed-choices", showEmbedCode);
  beforeShowing("share", async () => {
    byId("link-text").value = addressOf();
    showEmbedCode();
    fill(byId("qr"), "");
    const reply = await reporting("qr", () => ask("qr", String(new URLSearchParams({ link: addressOf() }))));
    if (reply) fill(byId("qr"), reply.svg);
  });
}
