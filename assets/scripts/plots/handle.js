// A button on a plot that is dragged, or moved with the arrow keys: the plane's dot and the one-parameter marker.

import { arrowOf, pixelOf } from "./navigation.js";
import * as state from "../state.js";

/** `where()` gives its pixel, or null to hide it; `moveTo(pixel)` changes the link. */
export function startHandle(handle, plot, where, moveTo) {
  let grip = null;
  handle.addEventListener("pointerdown", (event) => {
    const [pointer, centre] = [pixelOf(event, plot), plot.axes.clamped(where())];
    grip = [centre[0] - pointer[0], centre[1] - pointer[1]];
    handle.classList.add("moved");
    handle.setPointerCapture(event.pointerId);
    state.beginGesture(handle.id);
  });
  handle.addEventListener("pointermove", (event) => {
    if (grip) moveTo(plot.axes.clamped(pixelOf(event, plot).map((value, axis) => value + grip[axis])));
  });
  handle.addEventListener("lostpointercapture", () => {
    grip = null;
    state.endGesture(handle.id);
  });
  handle.addEventListener("keydown", (event) => {
    const arrow = arrowOf(event);
    if (!arrow) return;
    event.preventDefault();
    state.continueBurst();
    const stride = event.shiftKey ? 1 : 6;
    moveTo(plot.axes.clamped(plot.axes.clamped(where()).map((value, axis) => value + stride * arrow[axis])));
  });

  return function place() {
    const pixel = plot.figure && plot.isVisible ? where() : null;
    handle.hidden = !pixel;
    if (!pixel) return;
    const [x, y] = plot.axes.clamped(pixel);
    Object.assign(handle.style, { left: `${x}px`, top: `${y}px` });
    const isOutside = !plot.axes.holds(pixel);
    handle.classList.toggle("outside", isOutside);
    handle.dataset.side = x > plot.axes.centre[0] ? "right" : "left";
  };
}
