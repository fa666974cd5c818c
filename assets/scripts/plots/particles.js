// Particles that run along the server's streamlines, so each follows a true orbit. Their speed is for show.

import { typeScale } from "../appearance.js";
import { byId } from "../dom.js";
import { contextOf } from "./painter.js";

const PIXELS_A_SECOND = 45;
const SPACING = 70;
let flow = null;

function paintStreamlines(context, { plot, lines: { x, y } }, travelled) {
  const axes = plot.axes;
  let ahead = 0;
  for (let i = 0; i < x.length; i++) {
    if (x[i] === null) continue;
    if (i === 0 || x[i - 1] === null) {
      ahead = (travelled + 37 * i) % SPACING; // staggered, so that they do not march in ranks
      continue;
    }
    const [ax, ay] = [axes.pixelX(x[i - 1]), axes.pixelY(y[i - 1])];
    const [dx, dy] = [axes.pixelX(x[i]) - ax, axes.pixelY(y[i]) - ay];
    const length = Math.hypot(dx, dy);
    for (; ahead < Math.min(length, 4000); ahead += SPACING) {
      const at = [ax + (dx * ahead) / length, ay + (dy * ahead) / length];
      if (!axes.holds(at)) continue;
      context.moveTo(...at);
      context.arc(...at, 1.8 * typeScale(), 0, 2 * Math.PI);
    }
    ahead = Math.max(0, ahead - length);
  }
}

function frame(now) {
  const canvas = byId("particles");
  canvas.hidden = !flow;
  if (!flow) return;
  const context = contextOf(canvas, flow.plot.axes.size);
  context.fillStyle = getComputedStyle(canvas).color;
  context.beginPath();
  paintStreamlines(context, flow, (now / 1000) * PIXELS_A_SECOND);
  context.fill();
  requestAnimationFrame(frame);
}

/** Null `lines` stops them. */
export function showParticles(plot, lines) {
  flow = lines && { plot, lines };
  if (flow && byId("particles").hidden) frame(performance.now());
}
