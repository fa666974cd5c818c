// Gestures on the parameter plane: the dot, and clicks on curves and points.

import { byId, setProps } from "../dom.js";
import * as link from "../link.js";
import { pair } from "./axes.js";
import { MOUSE_REACH, navigate, pixelOf, startHandle } from "./navigation.js";
import { unescaped } from "./painter.js";
import { nearestCurve, nearestPoint } from "./picking.js";
import { plots } from "./plot.js";

/** @typedef {import("./axes.js").Axes} Axes */

const CURVE_REACH = 0.7; // of a point's, so that a point on a curve wins
const map = () => /** @type {PlaneMap} */ (plots.plane.figure?.layout.meta.map);
const slope = () => plots.plane.figure?.layout.meta.slope ?? 0;
/** @param {number[]} coefficients @param {number} at */
const polynomial = (coefficients, at) => coefficients.reduceRight((sum, coefficient) => sum * at + coefficient, 0);

/** This and the next repeat the maps of Unfolding and Affine, which placed the curves. @param {number[]} values */
function toAxes(values) {
  const { shift, unfolding, affine } = map();
  if (affine) {
    const [a, b, c, d] = affine.matrix;
    return [a * values[0] + b * values[1] + affine.offset[0], c * values[0] + d * values[1] + affine.offset[1]];
  }
  if (!unfolding) return [values[0] - shift[0], values[1] - shift[1] - slope() * values[0]];
  const { origin, along, mu1_slope, mu2_slope, fold } = unfolding;
  const offsets = pair((axis) => values[axis] - origin[axis]);
  return [mu1_slope * (offsets[1 - along] - polynomial(fold, offsets[along])), mu2_slope * offsets[along]];
}

/** @param {Pair} point */
function toParameters(point) {
  const { shift, unfolding, affine } = map();
  if (affine) {
    const [a, b, c, d] = affine.matrix;
    const [across, up] = pair((axis) => point[axis] - affine.offset[axis]);
    return [(d * across - b * up) / (a * d - b * c), (a * up - c * across) / (a * d - b * c)];
  }
  if (!unfolding) return [point[0] + shift[0], point[1] + shift[1] + slope() * point[0]];
  const { origin, along, mu1_slope, mu2_slope, fold } = unfolding;
  const offset = point[1] / mu2_slope;
  return pair((axis) => origin[axis] + (axis === along ? offset : point[0] / mu1_slope + polynomial(fold, offset)));
}

/** @param {number[]} values @returns {Changes} */
function keysOf(values) {
  byId("dot").dataset.moved = "";
  const entries = map().names.map((name, axis) => [`p.${name}`, String(values[axis])]);
  return { ...Object.fromEntries(entries), ...map().companions, tour: null };
}

/** With no more digits than it takes to stay on the pixel. @param {Axes} axes @param {Pair} pixel */
function keysAt(axes, pixel) {
  const exact = toParameters(axes.toPoint(pixel));
  for (let digits = 2; digits < 17; digits++) {
    const rounded = exact.map((value) => Number(value.toPrecision(digits)));
    const [x, y] = axes.toPixel(toAxes(rounded));
    if (Math.hypot(x - pixel[0], y - pixel[1]) < 0.25) return keysOf(rounded);
  }
  return keysOf(exact);
}

/** None while the figure is still that of another plane. @param {Axes} axes */
const dotPixel = (axes) =>
  String(map().names) === link.get("plane") ? axes.toPixel(toAxes(map().names.map(link.valueOf))) : null;

/** @param {Pair} pixel @param {number} reach */
function pick(pixel, reach) {
  const { figure, axes } = plots.plane;
  if (!figure || !axes) return {};
  return {
    point: nearestPoint(figure, axes, pixel, reach),
    curve: nearestCurve(figure, axes, pixel, CURVE_REACH * reach),
  };
}

export function startPlane() {
  const plot = plots.plane;
  startHandle(byId("dot"), plot, dotPixel, keysAt);
  navigate(plot, {
    focus: dotPixel,
    keysFor(box) {
      const { windowKey, shift } = map();
      return {
        [windowKey]: String(windowKey === "shear" ? [...box, slope()] : box.map((end, side) => end + shift[side >> 1])),
      };
    },
    click(axes, pixel, reach) {
      const { point, curve } = pick(pixel, reach);
      if (point || !curve) link.change(point ? keysOf(point) : keysAt(axes, axes.clamped(pixel)));
      else setProps("landing", { data: { name: unescaped(curve.name), at: axes.toPoint(curve.pixel) } });
    },
  });
  plot.surface.addEventListener("pointermove", (event) => {
    const { point, curve } = event.buttons ? {} : pick(pixelOf(event, plot), MOUSE_REACH);
    plot.surface.toggleAttribute("data-on-curve", Boolean(point ?? curve));
  });
  link.subscribe(() => {
    const values = link.words("plane").map((name) => `${name} = ${link.get(`p.${name}`)}`);
    // The mark of the dot's region is worked out only where it rests.
    for (const id of ["dot", "region-list"]) byId(id).toggleAttribute("data-moving", link.isMoving());
    if (!link.isMoving()) byId("dot").ariaLabel = `The dot, at ${values.join(", ")}`;
  });
}
