// A legend under a plot, painted by the same code as the plot.

import { element } from "../dom.js";
import { contextOf, paintTrace, unescaped } from "./painter.js";

const shown = new WeakMap();
const ON_PIXELS = { pixelX: (x) => x, pixelY: (y) => y, holds: () => true };

function swatch(trace, scale) {
  const [width, height] = [(trace.mode === "lines" && !trace.fillcolor ? 22 : 14) * scale, 14 * scale];
  const canvas = element("canvas", { style: `width: ${width}px; height: ${height}px`, "aria-hidden": true });
  let sample = { x: [width / 2], y: [height / 2] };
  if (trace.fillcolor) sample = { x: [0, width, width, 0], y: [0, 0, height, height] };
  else if (trace.mode === "lines") sample = { x: [0, width], y: [height / 2, height / 2] };
  paintTrace(contextOf(canvas, [width, height]), { ...trace, ...sample }, ON_PIXELS);
  return canvas;
}

/** The entry of a bifurcation curve is a button, which is the keyboard's way to land on the curve. */
function entry(trace, scale, glossary) {
  const name = unescaped(trace.name);
  const meaning = glossary[name.split(":")[0]] ?? "";
  if (!trace.meta?.kind) return element("span", { title: meaning }, swatch(trace, scale), name);
  const attributes = {
    "data-action": "land",
    "data-name": trace.name,
    title: `${meaning} Click to put the dot on it.`,
  };
  return element("button", attributes, swatch(trace, scale), name);
}

export function showLegend(target, traces, scale, glossary) {
  const named = traces.filter((trace) => trace.showlegend);
  const signature = JSON.stringify(named.map(({ name, line, marker, fillcolor }) => [name, line, marker, fillcolor]));
  if (shown.get(target) === signature) return;
  shown.set(target, signature);
  target.replaceChildren(...named.map((trace) => entry(trace, scale, glossary)));
}
