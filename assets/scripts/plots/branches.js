// Gestures on the one-parameter diagram.

import { byId } from "../dom.js";
import * as link from "../link.js";
import { roundedTo } from "./axes.js";
import { navigate, startHandle } from "./navigation.js";
import { nearestPoint } from "./picking.js";
import { plots } from "./plot.js";

/** @typedef {import("./axes.js").Axes} Axes */

/** @param {number} value */
const keysOf = (value) => ({ [`p.${link.get("vary")}`]: String(value), tour: null });
/** @param {Axes} axes @param {Pair} pixel */
const keysAt = (axes, [x]) => keysOf(roundedTo(axes.value(0, x), axes.step(0, x)));

/** None while the figure is still that of another parameter. @param {Axes} axes @param {number} y @returns {Pair | null} */
const markerAt = (axes, y) =>
  plots.branches.figure?.layout.meta.vary === link.get("vary")
    ? [axes.pixel(0, link.valueOf(link.get("vary"))), y]
    : null;

export function startBranches() {
  const plot = plots.branches;
  startHandle(byId("marker"), plot, (axes) => markerAt(axes, axes.top), keysAt);
  navigate(plot, {
    focus: (axes) => markerAt(axes, axes.centre[1]),
    keysFor: (box) => ({ range: String(box.slice(0, 2)), heights: String(box.slice(2)) }),
    click(axes, pixel, reach) {
      const point = plot.figure && nearestPoint(plot.figure, axes, pixel, reach);
      link.change(point ? keysOf(point[0]) : keysAt(axes, axes.clamped(pixel)));
    },
  });
}
