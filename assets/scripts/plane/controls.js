// What the user does on the plane: drag the dot, land on curves, pan and zoom, and choose the axes.

import { action, byId, on, whileBusy } from "../dom.js";
import { onOpen, reopen } from "../opening.js";
import { startHandle } from "../plots/handle.js";
import { MOUSE_REACH, navigate, pixelOf } from "../plots/navigation.js";
import { nearestCurve, nearestPoint } from "../plots/picking.js";
import { clearProblem, reporting } from "../problems.js";
import { ask } from "../server.js";
import * as state from "../state.js";
import { chosenBt, dotKeys, dotValues, names, planeQuery } from "./keys.js";
import { parametersAt, toPixel } from "./map.js";

const CURVE_REACH = 0.7; // of a point's, so that a point on a curve wins

function chooseAxes() {
  const chosen = [byId("plane-first").value, byId("plane-second").value];
  const plane = chosen[0] === chosen[1] ? names().reverse() : chosen;
  reopen({ plane: plane.join(","), window: null, muwindow: null, bt: null, coords: null, tour: null });
}

export function startPlaneControls(plane) {
  const { plot } = plane;
  const dot = byId("dot");
  const dotPixel = () => plane.map && toPixel(plane.map, plot.axes, dotValues());
  const moveDot = (pixel) => state.change(dotKeys(parametersAt(plane.map, plot.axes, pixel)));
  const placeDot = startHandle(dot, plot, dotPixel, moveDot);

  async function land({ trace, pixel }) {
    const before = state.query(["plane"]);
    const query = planeQuery({ at: plot.axes.toData(pixel).join(","), kind: trace.meta.kind });
    const landing = reporting("plane", () => ask("snap", query));
    const reply = await whileBusy(dot, landing);
    if (reply && before === state.query(["plane"])) state.change(dotKeys(reply.values));
  }

  navigate(plot, {
    click(pixel, reach) {
      dot.classList.add("moved");
      clearProblem("plane");
      const [point, curve] = [nearestPoint(plot, pixel, reach), nearestCurve(plot, pixel, CURVE_REACH * reach)];
      if (point) state.change(dotKeys(point));
      else if (curve) land(curve);
      else moveDot(plot.axes.clamped(pixel));
    },
    setBox(box) {
      if (plane.map.coordinates === "mu") state.change({ muwindow: box.join(",") });
      else state.change({ window: box.map((end, side) => end + plane.map.shift[side >> 1]).join(",") });
    },
    home: () => reopen(plane.map?.coordinates === "mu" ? { muwindow: null } : { window: null }),
    focus: () => (plane.map && plot.axes.holds(dotPixel()) ? dotPixel() : plot.axes.centre),
  });
  plot.surface.addEventListener("pointermove", (event) => {
    if (!plot.figure || event.buttons) return;
    const pixel = pixelOf(event, plot);
    const target = nearestPoint(plot, pixel, MOUSE_REACH) ?? nearestCurve(plot, pixel, CURVE_REACH * MOUSE_REACH);
    plot.surface.classList.toggle("on-curve", Boolean(target));
  });
  action("land", ({ dataset }) => {
    const curve = nearestCurve(plot, plot.axes.clamped(dotPixel()), Infinity, (trace) => trace.name === dataset.name);
    if (curve) land(curve);
  });
  action("coordinates", ({ value }) => {
    const bt = chosenBt(plane.btPoints);
    state.change({ coords: value, bt, muwindow: bt === state.get("bt") ? state.get("muwindow") : null });
  });
  on("change", "#plane-first, #plane-second", chooseAxes);
  onOpen(() => ([byId("plane-first").value, byId("plane-second").value] = names()));
  state.subscribe(() => {
    placeDot();
    const values = names().map((name) => `${name} = ${state.get(`p.${name}`)}`);
    dot.setAttribute("aria-label", `The dot, at ${values.join(", ")}`);
  });
}
