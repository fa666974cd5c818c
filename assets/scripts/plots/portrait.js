// Gestures on the phase portrait, and its particles.

import { byId, nextFrame, setProps } from "../dom.js";
import * as link from "../link.js";
import { reducedMotion } from "../sliders.js";
import { roundedTo } from "./axes.js";
import { navigate } from "./navigation.js";
import { contextOf } from "./painter.js";
import { plots } from "./plot.js";

const PARTICLE_PIXELS_A_SECOND = 45;
const PARTICLE_SPACING = 70;
/** The bounded search of the link as it was opened. */
let home = { opening: "", search: [0] };

/** The vertical axis shows y − slope·x. */
const slope = () => plots.portrait.figure?.layout.meta.slope ?? 0;

/** A bounded search covers what was first shown too, so nothing vanishes in a zoom. @param {Box} box @returns {Changes} */
function keysFor(box) {
  if (link.get("closeup")) return { closeup: String([...box, slope()]) };
  const [left, right, bottom, top] = box;
  const lifts = [slope() * left, slope() * right];
  const view = [left, right, bottom + Math.min(...lifts), top + Math.max(...lifts)];
  const keys = { view: String(view), slant: slope() ? String([slope(), bottom, top]) : null };
  if (link.words("search").length < view.length) return keys;
  if (home.opening !== link.stored.opening)
    home = { opening: link.stored.opening, search: link.words("search").map(Number) };
  return { ...keys, search: String(home.search.map((end, side) => (side % 2 ? Math.max : Math.min)(end, view[side]))) };
}

/** They run along the server's streamlines, so each follows a true orbit. Their speed is for show. */
async function runParticles() {
  const canvas = /** @type {HTMLCanvasElement} */ (byId("particles"));
  canvas.dataset.running = "";
  for (; plots.portrait.figure?.layout.meta.flow && !reducedMotion.matches; await nextFrame()) {
    const { figure, axes } = plots.portrait;
    const [context, flow] = [contextOf(canvas, figure, { alpha: true }), figure.layout.meta.flow];
    if (!axes || !flow) break;
    const [{ at }, travelled] = [axes.placing(figure), (performance.now() / 1000) * PARTICLE_PIXELS_A_SECOND];
    context.clearRect(0, 0, canvas.width, canvas.height);
    context.fillStyle = figure.layout.xaxis.linecolor;
    context.beginPath();
    for (let index = 0, ahead = 0; index < flow.x.length; index++) {
      const [start, end] = [index ? at(flow, index - 1) : null, at(flow, index)];
      // Staggered, so that they do not march in ranks.
      if (!start) ahead = (travelled + 37 * index) % PARTICLE_SPACING;
      if (!start || !end) continue;
      const length = Math.hypot(end[0] - start[0], end[1] - start[1]);
      for (; ahead < Math.min(length, 4000); ahead += PARTICLE_SPACING) {
        const [x, y] = start.map((from, axis) => from + ((end[axis] - from) * ahead) / length);
        context.moveTo(x, y);
        if (axes.holds([x, y])) context.arc(x, y, 0.15 * figure.layout.font.size, 0, 2 * Math.PI);
      }
      ahead = Math.max(0, ahead - length);
    }
    context.fill();
  }
  delete canvas.dataset.running;
}

export function startPortrait() {
  navigate(plots.portrait, {
    keysFor,
    click(axes, pixel) {
      const [across, up] = axes.toPoint(pixel);
      const x = roundedTo(across, axes.step(0, pixel[0]));
      const at = [x, roundedTo(up + slope() * x, axes.step(1, pixel[1]))];
      setProps("portrait-click", { data: { at, isTableSeen: byId("findings").getClientRects().length > 0 } });
    },
  });
  // The solutions of a single equation have its phase line upright, and always start at time 0.
  navigate(plots.solutions, {
    keysFor: ([start, end, low, high]) => ({
      ...keysFor([low, high, ...(plots.portrait.axes?.box.slice(2) ?? [])]),
      time: String(Number((end - start).toPrecision(3))),
    }),
    click(axes, pixel) {
      const [t, x] = axes.toPoint(pixel);
      setProps("portrait-click", { data: { at: [roundedTo(x, axes.step(1, pixel[1]))], t } });
    },
  });
  plots.portrait.listeners.push((isNew) => {
    const meta = plots.portrait.figure?.layout.meta;
    if (isNew && meta) performance.mark("portrait-painted", { detail: meta.parameters });
    if (meta?.flow && !("running" in byId("particles").dataset)) runParticles();
  });
}
