// The link's keys that concern the parameter plane.

import * as state from "../state.js";

const SUBJECT_KEYS = ["plane", "search", "coords", "bt"];
export const PLANE_KEYS = [...SUBJECT_KEYS, "window", "muwindow"];

export const names = () => state.words("plane");
export const dotValues = () => names().map(state.valueOf);
export const dotKeys = (values) => Object.fromEntries(names().map((name, i) => [`p.${name}`, String(values[i])]));

/** The diagram does not depend on where the dot is. */
export const planeQuery = (extra = {}) => state.query(PLANE_KEYS, extra, names());

/** What decides the curves themselves, as against the part of them that is in sight. */
export const subject = () => state.query(SUBJECT_KEYS, {}, names());

/** The BT point that offsets, (μ1, μ2) and a tour refer to: the one in use, or else the one nearest the dot. */
export function chosenBt(btPoints) {
  if (state.get("coords") !== "parameters" && state.get("bt")) return state.get("bt");
  const [left, right, bottom, top] = state.numbers("window");
  const [x, y] = dotValues();
  const distance = (point) => Math.hypot((point[0] - x) / (right - left), (point[1] - y) / (top - bottom));
  return btPoints.toSorted((a, b) => distance(a) - distance(b))[0]?.join(",") ?? null;
}
