// Pan, zoom and click on a plot, and its handle, by mouse, touch, buttons and keyboard.

import { all, on } from "../dom.js";
import * as link from "../link.js";
import { pair, roundedTo } from "./axes.js";

/** @typedef {import("./axes.js").Axes} Axes */
/** @typedef {import("./plot.js").Plot} Plot */
/** @typedef {(axes: Axes, from: Pair, to: Pair, factors: number[]) => void} Mover */
/** @typedef {(axes: Axes, pixel: Pair, reach: number) => void} Clicker */

export const MOUSE_REACH = 7;
const CLICK_PIXELS = 5;
const NARROWEST = 1e-12; // relative to the coordinates: floats run out below this
/** @type {Record<string, Pair>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @param {KeyboardEvent} event */
const arrowOf = (event) => (event.altKey || event.ctrlKey || event.metaKey ? undefined : ARROWS[event.key]);
/** @param {Pair} pixel @param {Pair} way @param {number} length */
const stepped = (pixel, way, length) => pair((axis) => pixel[axis] + length * way[axis]);

/** @param {MouseEvent} event @param {Plot} plot @returns {Pair} */
export function pixelOf(event, plot) {
  const { left, top } = plot.surface.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

/** The box in which what lay at `from` lies at `to`, with each side scaled by its factor. Null if too extreme.
 * @param {Axes} axes @param {Pair} from @param {Pair} to @param {number[]} factors */
function moved(axes, from, to, factors) {
  const box = axes.ends.map((end, side) => {
    const [axis, pixel] = [side >> 1, from[side >> 1] + (end - to[side >> 1]) * factors[side >> 1]];
    return roundedTo(axes.value(axis, pixel), (axes.step(axis, pixel) * factors[axis]) / 10);
  });
  const fits = (/** @type {number[]} */ [low, high]) =>
    high - low > Math.max(NARROWEST * Math.max(-low, high), 1e-60) && Math.max(-low, high) < 1e60;
  return fits(box) && fits(box.slice(2)) ? box : null;
}

/** @param {Plot} plot @param {Mover} move @param {Clicker} click */
function followPointers(plot, move, click) {
  /** @type {Map<number, Pair>} */
  const pointers = new Map();
  const middle = () => pair((axis) => [...pointers.values()].reduce((sum, at) => sum + at[axis], 0) / pointers.size);
  const spread = () =>
    [...pointers.values()].reduce((sum, [x, y]) => sum + Math.hypot(x - middle()[0], y - middle()[1]), 1);
  const newGrip = (/** @type {boolean} */ isDrag) => ({ axes: plot.axes, from: middle(), spread: spread(), isDrag });
  let grip = newGrip(false);

  plot.surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !plot.figure || event.target instanceof HTMLButtonElement) return;
    plot.surface.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelOf(event, plot));
    grip = newGrip(pointers.size > 1);
  });
  plot.surface.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId) || !grip.axes) return;
    pointers.set(event.pointerId, pixelOf(event, plot));
    const [across, down] = pair((axis) => Math.abs(middle()[axis] - grip.from[axis]));
    // A finger that sets off up or down is scrolling the page.
    grip.isDrag ||=
      event.pointerType === "touch"
        ? across > Math.max(2 * CLICK_PIXELS, down)
        : Math.hypot(across, down) > CLICK_PIXELS;
    if (!grip.isDrag) return;
    link.hold();
    move(grip.axes, grip.from, middle(), Array(2).fill(grip.spread / spread()));
  });
  const lift = (/** @type {PointerEvent} */ event) => {
    if (!pointers.delete(event.pointerId)) return;
    if (pointers.size) return void (grip = newGrip(true));
    if (grip.isDrag) return link.release();
    const reach = event.pointerType === "touch" ? 2 * MOUSE_REACH : MOUSE_REACH;
    if (event.type === "pointerup" && grip.axes?.holds(grip.from, 4)) click(grip.axes, grip.from, reach);
  };
  plot.surface.addEventListener("pointerup", lift);
  plot.surface.addEventListener("pointercancel", lift);
}

/** Arrow keys move a cross, Enter clicks at it, Shift and an arrow pans, and + and − zoom.
 * @param {Plot} plot @param {Mover} move @param {Clicker} click */
function followKeys(plot, move, click) {
  const [cross] = all(".cross", plot.surface);
  /** @type {Pair | undefined} */
  let at;
  const place = (/** @type {Pair | undefined} */ to) => {
    at = to && plot.axes?.clamped(to);
    if (at) Object.assign(cross.style, { left: `${at[0]}px`, top: `${at[1]}px` });
  };
  plot.surface.addEventListener("focus", () => place(at ?? plot.axes?.centre));
  plot.surface.addEventListener("keydown", (event) => {
    const [arrow, axes] = [arrowOf(event), plot.axes];
    if (event.target !== plot.surface || !axes || event.defaultPrevented) return;
    const zoom = event.ctrlKey || event.metaKey ? undefined : { "+": 0.5, "=": 0.5, "-": 2 }[event.key];
    at ??= axes.centre;
    if (arrow && event.shiftKey) move(axes, stepped(at, arrow, 40), at, [1, 1]);
    else if (arrow) place(stepped(at, arrow, 10));
    else if (zoom) move(axes, at, at, [zoom, zoom]);
    else if (event.key === "Enter" || event.key === " ") click(axes, at, MOUSE_REACH);
    else return;
    event.preventDefault();
  });
}

/** `keysFor(box)` are the keys of a view, and `focus` gives the pixel round which the buttons zoom.
 * @param {Plot} plot
 * @param {{ keysFor: (box: Box) => Changes, click: Clicker, focus?: (axes: Axes) => Pair | null }} ways */
export function navigate(plot, { keysFor, click, focus }) {
  /** @type {Mover} */
  const move = (axes, ...how) => {
    const box = moved(axes, ...how);
    if (!box || String(box) === String(plot.axes?.box)) return;
    link.move(keysFor(box));
    plot.preview(box);
  };
  followPointers(plot, move, click);
  followKeys(plot, move, click);
  const zoomByWheel = (/** @type {WheelEvent} */ event) => {
    const [at, axes] = [pixelOf(event, plot), plot.axes];
    // In someone else's page, the wheel belongs to that page.
    if (!axes || (link.get("embed") && !event.ctrlKey)) return;
    event.preventDefault();
    const factor = Math.exp(Math.max(-0.5, Math.min(0.5, event.deltaY * (event.deltaMode ? 0.05 : 0.002))));
    // Over an axis, only that axis zooms.
    move(axes, at, at, [at[0] < axes.left ? 1 : factor, at[1] > axes.top + axes.height ? 1 : factor]);
  };
  plot.surface.addEventListener("wheel", zoomByWheel, { passive: false });
  on("click", "[data-zoom]", ({ dataset }) => {
    const [[name, factor], axes] = [(dataset.zoom ?? "").split(" "), plot.axes];
    if (`${name}-plot` !== plot.surface.id || !axes) return;
    const wanted = focus?.(axes);
    const at = wanted && axes.holds(wanted) ? wanted : axes.centre;
    move(axes, at, at, [Number(factor), Number(factor)]);
    link.change();
  });
}

/** A button on a plot that is dragged, or moved with the arrow keys. `where` gives its pixel, or null to hide it.
 * @param {HTMLElement} handle @param {Plot} plot
 * @param {(axes: Axes) => Pair | null} where @param {(axes: Axes, pixel: Pair) => Changes} keysAt */
export function startHandle(handle, plot, where, keysAt) {
  let at = pair(() => 0);
  let grip = at;
  const moveTo = (/** @type {Pair} */ pixel) => plot.axes && link.move(keysAt(plot.axes, plot.axes.clamped(pixel)));
  handle.addEventListener("pointerdown", (event) => {
    grip = stepped(at, pixelOf(event, plot), -1);
    handle.setPointerCapture(event.pointerId);
    link.hold();
  });
  handle.addEventListener("pointermove", (event) => {
    if (handle.hasPointerCapture(event.pointerId)) moveTo(stepped(pixelOf(event, plot), grip, 1));
  });
  handle.addEventListener("lostpointercapture", link.release);
  handle.addEventListener("keydown", (event) => {
    const arrow = arrowOf(event);
    if (arrow) event.preventDefault();
    if (arrow) moveTo(stepped(at, arrow, event.shiftKey ? 1 : 6));
  });
  const place = () => {
    const [axes, pixel] = [plot.axes, plot.axes && where(plot.axes)];
    handle.toggleAttribute("data-placed", Boolean(pixel));
    if (!axes || !pixel) return;
    at = axes.clamped(pixel);
    handle.style.transform = `translate(${at[0]}px, ${at[1]}px)`; // which needs no layout
    handle.style.setProperty("--height", `${axes.height}px`);
    handle.toggleAttribute("data-outside", !axes.holds(pixel));
    handle.toggleAttribute("data-right", at[0] > axes.centre[0]);
  };
  link.subscribe(place);
  plot.listeners.push(place);
}
