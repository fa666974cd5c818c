// The parameter plane: quick curves first, then the whole diagram, then the regions.

import { look } from "../appearance.js";
import { Channel } from "../channel.js";
import { isShown } from "../controls/choices.js";
import { action, byId, fill, on, setText, whileBusy } from "../dom.js";
import { onOpen, reopen } from "../opening.js";
import { navigate, pixelOf } from "../plots/navigation.js";
import { nearestCurve, nearestPoint } from "../plots/picking.js";
import { Plot } from "../plots/plot.js";
import { clearProblem, reporting } from "../problems.js";
import { ask } from "../server.js";
import * as state from "../state.js";
import { startHandle } from "./handle.js";
import { parametersAt, toPixel } from "./plane_map.js";

const SUBJECT_KEYS = ["plane", "search", "coords", "bt"];
const names = () => state.words("plane");
const dotValues = () => names().map(state.valueOf);

/** The diagram does not depend on where the dot is. */
export const planeQuery = (extra = {}) => state.query([...SUBJECT_KEYS, "window", "muwindow"], extra, names());
export const dotKeys = (values) => Object.fromEntries(names().map((name, i) => [`p.${name}`, String(values[i])]));

let btPoints = [];

/** The BT point that offsets, (μ1, μ2) and a tour refer to: the one in use, or else the one nearest the dot. */
export function chosenBt() {
  if (state.get("coords") !== "parameters" && state.get("bt")) return state.get("bt");
  const [left, right, bottom, top] = state.numbers("window");
  const distance = ([first, second]) => Math.hypot((first - dotValues()[0]) / (right - left), (second - dotValues()[1]) / (top - bottom));
  return btPoints.toSorted((a, b) => distance(a) - distance(b))[0]?.join(",") ?? null;
}

function chooseCoordinates({ value }) {
  const bt = chosenBt();
  state.change({ coords: value, bt, muwindow: bt === state.get("bt") ? state.get("muwindow") : null });
}

function choosePlane(select) {
  const chosen = [byId("plane-first").value, byId("plane-second").value];
  const plane = chosen[0] === chosen[1] ? names().reverse() : chosen;
  reopen({ plane: plane.join(","), window: null, muwindow: null, bt: null, coords: null, tour: null });
  select.focus();
}

export function startPlane() {
  const plot = new Plot("plane", (extra) => ["plane", state.query([...SUBJECT_KEYS, "window", "muwindow", "hide"], extra)]);
  let map = null;
  let wholeSubject = null; // the parameters and coordinates for which the whole diagram is on screen
  let shownSubject = null;
  const subject = () => state.query(SUBJECT_KEYS, {}, names());

  function shownBox() {
    if (map.coordinates === "mu") return state.numbers("muwindow") ?? plot.axes.box;
    return state.numbers("window").map((end, side) => end - map.shift[side >> 1]);
  }

  function draw(reply, isCurrent) {
    if (String(reply.plane) !== state.get("plane")) return;
    ({ map, btPoints } = reply);
    plot.show(reply.figure, isCurrent || map.coordinates === "mu" ? null : shownBox());
    for (const [id, html] of Object.entries(reply.html)) fill(byId(id), html);
    byId("start-tour").hidden = !reply.canTour;
  }

  // Resting leaves most of the server's time to the portrait while a third parameter is dragged.
  const quick = new Channel("plane", "plane", draw, { rest: 4 });
  const whole = new Channel("plane", "plane", (reply, isCurrent) => {
    if (!isCurrent) return;
    wholeSubject = subject();
    draw(reply, true);
  });
  const regions = new Channel("regions", "plane", (reply, isCurrent) => {
    if (!isCurrent) return;
    plot.setUnderlay(reply.traces);
    fill(byId("region-list"), reply.html);
  });

  function forgetRegions() {
    regions.want(null);
    plot.setUnderlay([]);
    fill(byId("region-list"), "");
  }

  const hasRested = state.restOf(planeQuery);

  function request() {
    if (subject() !== shownSubject) {
      [shownSubject, wholeSubject] = [subject(), null];
      whole.want(null);
      forgetRegions();
    }
    const drawing = { ...look(), size: plot.frameSize, hide: isShown("approximations") ? null : "approximations" };
    // After a pan the old curves stay until the new ones come, and the quick ones would only take some away.
    quick.want(wholeSubject ? null : planeQuery({ ...drawing, quick: "1" }));
    if (!isShown("regions")) forgetRegions();
    if (!hasRested() || (!wholeSubject && (quick.isPending || quick.refused))) return;
    whole.want(planeQuery(drawing));
    if (whole.isPending) regions.want(null);
    else if (isShown("regions") && !whole.refused) regions.want(planeQuery({ ...look(), size: plot.frameSize }));
  }

  const dotPixel = () => map && toPixel(map, plot.axes, dotValues());
  const moveDot = (pixel) => state.change(dotKeys(parametersAt(map, plot.axes, pixel)));
  const placeDot = startHandle(byId("dot"), plot, dotPixel, moveDot);

  state.subscribe(() => {
    const isActive = plot.isVisible && names().length === 2;
    if (isActive) {
      if (map && plot.figure) plot.moveTo(shownBox());
      request();
      byId("dot").setAttribute("aria-label", `The dot, at ${names().map((name) => `${name} = ${state.get(`p.${name}`)}`).join(", ")}`);
    } else {
      for (const channel of [quick, whole, regions]) channel.want(null);
    }
    placeDot();
    const stage = quick.isPending ? "Finding curves…" : whole.isPending ? "Finding loops and cycles…" : "Tinting regions…";
    const isBusy = isActive && [quick, whole, regions].some((channel) => channel.isPending);
    const isPartial = isActive && !wholeSubject && !hasRested();
    setText(byId("plane-progress"), isPartial ? "Quick curves only" : isBusy ? stage : "");
    plot.surface.setAttribute("aria-busy", isBusy);
    plot.surface.classList.toggle("outdated", Boolean(wholeSubject ? whole.refused : quick.refused || whole.refused));
  });

  let shownPlane = null;
  onOpen((_, isNewModel) => {
    [byId("plane-first").value, byId("plane-second").value] = names();
    if (isNewModel || shownPlane !== state.get("plane")) {
      [map, btPoints, shownPlane] = [null, [], state.get("plane")];
      plot.clear();
      quick.want(null);
      for (const id of ["point-list", "plane-notes", "degenerate-points"]) fill(byId(id), "");
    }
  });

  async function land({ trace, pixel }) {
    const before = state.query([]);
    const at = plot.axes.toData(pixel).join(",");
    const reply = await whileBusy(byId("dot"), reporting("plane", () => ask("snap", planeQuery({ at, kind: trace.meta.kind }))));
    if (reply && before === state.query([])) state.change(dotKeys(reply.values));
  }

  function click(pixel, reach) {
    byId("dot").classList.add("moved");
    clearProblem("plane");
    const [point, curve] = [nearestPoint(plot, pixel, reach), nearestCurve(plot, pixel, reach * 0.7)];
    if (point) state.change(dotKeys(point));
    else if (curve) land(curve);
    else moveDot(plot.axes.clamped(pixel));
  }

  navigate(plot, {
    click,
    setBox(box) {
      if (map.coordinates === "mu") state.change({ muwindow: box.join(",") });
      else state.change({ window: box.map((end, side) => end + map.shift[side >> 1]).join(",") });
    },
    home: () => reopen(map?.coordinates === "mu" ? { muwindow: null } : { window: null }),
    focus: () => (map && plot.axes.holds(dotPixel()) ? dotPixel() : plot.axes.centre),
  });
  plot.surface.addEventListener("pointermove", (event) => {
    if (!plot.figure || event.buttons) return;
    const pixel = pixelOf(event, plot);
    plot.surface.classList.toggle("on-curve", Boolean(nearestPoint(plot, pixel, 7) ?? nearestCurve(plot, pixel, 4.9)));
  });
  action("land", ({ dataset }) => {
    const curve = nearestCurve(plot, plot.axes.clamped(dotPixel()), Infinity, (trace) => trace.name === dataset.name);
    if (curve) land(curve);
  });
  action("coordinates", chooseCoordinates);
  on("change", "#plane-first, #plane-second", choosePlane);
}
