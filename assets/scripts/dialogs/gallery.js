// The gallery of figures. A thumbnail is the real portrait, computed when its card scrolls into sight.

import { look } from "../appearance.js";
import { action, all, byId, fill } from "../dom.js";
import { open, presentation } from "../opening.js";
import { Axes } from "../plots/axes.js";
import { paint } from "../plots/painter.js";
import { boxOf } from "../plots/plot.js";
import { reporting } from "../problems.js";
import { Refusal, ask } from "../server.js";
import * as state from "../state.js";
import { beforeShowing } from "./dialogs.js";

let queue = Promise.resolve();
const inSight = new Set();

/** A card of the open equations holds no model of its own. */
function keysOf(card) {
  const keys = new URLSearchParams(card.dataset.keys);
  return keys.has("model") ? keys : new URLSearchParams([...state.source(), ...keys]);
}

async function paintThumbnail(card) {
  const { theme } = look();
  if (!inSight.has(card) || card.dataset.painted === theme) return;
  const canvas = card.querySelector("canvas");
  const size = [canvas.clientWidth, canvas.clientHeight];
  if (!size[0]) return;
  const figure = await ask("thumbnail", String(state.withChanges({ theme, size: String(size) }, keysOf(card)))).catch(
    (error) => error,
  );
  if (figure instanceof Refusal) return (canvas.title = figure.message);
  const axes = Object.assign(new Axes(boxOf(figure), size, 1), { left: 0, top: 0, width: size[0], height: size[1] });
  paint(canvas, figure, axes, { bare: true });
  card.dataset.painted = theme;
}

const watcher = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) {
    inSight[isIntersecting ? "add" : "delete"](target);
    if (isIntersecting) queue = queue.then(() => paintThumbnail(target));
  }
});

export function startGallery() {
  beforeShowing("gallery", async () => {
    const reply = await reporting("gallery", () => ask("gallery", String(state.source())));
    if (!reply) return;
    fill(byId("gallery"), reply.html);
    watcher.disconnect();
    all(".card").forEach((card) => watcher.observe(card));
  });
  action("open-figure", (card) => {
    byId("gallery-dialog").close();
    open(new URLSearchParams([...presentation(), ...keysOf(card)]));
  });
}
