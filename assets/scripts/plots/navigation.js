// Pan, zoom and click on a plot, by mouse, touch, buttons and keyboard.

import { on } from "../dom.js";
import * as state from "../state.js";
import { roundedTo } from "./axes.js";

export const MOUSE_REACH = 7;
const CLICK_PIXELS = 5;
const NARROWEST = 1e-12; // relative to the coordinates: floats run out below this
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export const arrowOf = (event) => (event.altKey || event.ctrlKey || event.metaKey ? undefined : ARROWS[event.key]);

export function pixelOf(event, plot) {
  const { left, top } = plot.surface.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

/** The box in which what lay at pixel `from` lies at `to`, with each side scaled by its factor. Null if too extreme. */
function moved(axes, from, to, factors) {
  const [anchor, landing] = [axes.toData(from), axes.toData(to)];
  const sides = [0, 1].map((axis) => {
    const ends = axes.box
      .slice(2 * axis, 2 * axis + 2)
      .map((end) => anchor[axis] + (end - landing[axis]) * factors[axis]);
    return ends.map((end) => roundedTo(end, (ends[1] - ends[0]) / 4000));
  });
  const fits = ([low, high]) =>
    high - low > Math.max(NARROWEST * Math.max(-low, high), 1e-60) && Math.max(-low, high) < 1e60;
  return sides.every(fits) ? sides.flat() : null;
}

function followPointers(plot, move, click) {
  const pointers = new Map();
  let grip = null;
  const middle = () =>
    [0, 1].map((axis) => [...pointers.values()].reduce((sum, at) => sum + at[axis], 0) / pointers.size);
  const spread = () =>
    [...pointers.values()].reduce((sum, at) => sum + Math.hypot(at[0] - middle()[0], at[1] - middle()[1]), 1);
  const takeGrip = (isDrag) => (grip = { axes: plot.axes, from: middle(), spread: spread(), isDrag });

  plot.surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !plot.figure || event.target.closest("button")) return;
    plot.surface.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelOf(event, plot));
    takeGrip(pointers.size > 1);
  });
  plot.surface.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return;
    pointers.set(event.pointerId, pixelOf(event, plot));
    const to = middle();
    const [across, down] = [to[0] - grip.from[0], to[1] - grip.from[1]].map(Math.abs);
    // A finger that sets off up or down is scrolling the page.
    grip.isDrag ||=
      event.pointerType === "touch"
        ? across > Math.max(2 * CLICK_PIXELS, down)
        : Math.hypot(across, down) > CLICK_PIXELS;
    if (!grip.isDrag) return;
    state.beginGesture("pan");
    move(grip.axes, grip.from, to, Array(2).fill(grip.spread / spread()));
  });
  for (const type of ["pointerup", "pointercancel"]) {
    plot.surface.addEventListener(type, (event) => {
      if (!pointers.delete(event.pointerId)) return;
      if (pointers.size) return takeGrip(true);
      state.endGesture("pan");
      const reach = event.pointerType === "touch" ? 2 * MOUSE_REACH : MOUSE_REACH;
      if (type === "pointerup" && !grip.isDrag && plot.axes.holds(grip.from, 4)) click(grip.from, reach);
    });
  }
}

/** Arrow keys move a cross, Enter clicks at it, Shift and an arrow pans, and + and − zoom. */
function followKeys(plot, move, click) {
  const cross = plot.surface.querySelector(".cross");
  let at = null;
  const place = (to) => {
    at = plot.axes.clamped(to);
    Object.assign(cross.style, { left: `${at[0]}px`, top: `${at[1]}px` });
  };
  plot.surface.addEventListener("focus", () => state.model && place(at ?? plot.axes.centre));
  plot.surface.addEventListener("keydown", (event) => {
    if (event.target !== plot.surface || !plot.figure || event.defaultPrevented) return;
    const [arrow, axes] = [arrowOf(event), plot.axes];
    const zoom = event.ctrlKey || event.metaKey ? undefined : { "+": 0.5, "=": 0.5, "-": 2 }[event.key];
    at ??= axes.centre;
    if (arrow && event.shiftKey) move(axes, [at[0] + 40 * arrow[0], at[1] + 40 * arrow[1]], at, [1, 1]);
    else if (arrow) place([at[0] + 10 * arrow[0], at[1] + 10 * arrow[1]]);
    else if (zoom) move(axes, at, at, [zoom, zoom]);
    else if (event.key === "Enter" || event.key === " ") click(at, MOUSE_REACH);
    else return;
    event.preventDefault();
  });
}

/** `setBox(box)` changes the link, `click(pixel, reach)` handles a click, and `focus()` is the pixel to zoom round. */
export function navigate(plot, { setBox, click, home, focus = () => plot.axes.centre }) {
  const move = (...how) => {
    const box = plot.figure && moved(...how);
    if (box) setBox(box);
  };
  followPointers(plot, move, click);
  followKeys(plot, move, click);
  const zoomByWheel = (event) => {
    // In someone else's page, the wheel belongs to that page.
    if (state.words("embed").length && !event.ctrlKey) return;
    event.preventDefault();
    state.continueBurst();
    const [at, axes] = [pixelOf(event, plot), plot.axes];
    const factor = Math.exp(Math.max(-0.5, Math.min(0.5, event.deltaY * (event.deltaMode ? 0.05 : 0.002))));
    // Over an axis, only that axis zooms.
    move(axes, at, at, [at[0] < axes.left ? 1 : factor, at[1] > axes.top + axes.height ? 1 : factor]);
  };
  plot.surface.addEventListener("wheel", zoomByWheel, { passive: false });
  on("click", `[data-zoom][data-plot="${plot.name}"]`, (button) => {
    if (button.dataset.zoom === "home") return home();
    const factor = button.dataset.zoom === "in" ? 0.5 : 2;
    move(plot.axes, focus(), focus(), [factor, factor]);
  });
}
