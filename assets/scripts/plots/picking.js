// What lies under the pointer.

/** @typedef {import("./axes.js").Axes} Axes */

/** The parameter values of the marked point within reach.
 * @param {Figure} figure @param {Axes} axes @param {Pair} pixel @param {number} reach */
export function nearestPoint(figure, axes, [px, py], reach) {
  const { at } = axes.placing(figure);
  const points = figure.data.flatMap((trace) =>
    (trace.customdata ?? []).map((values, index) => {
      const [x, y] = at(trace, index) ?? [NaN, NaN];
      return { values, distance: Math.hypot(x - px, y - py) };
    }),
  );
  return points
    .filter(({ distance }) => distance <= reach)
    .sort((a, b) => a.distance - b.distance)
    .at(0)?.values;
}

/** The name of the nearest true bifurcation curve within reach, and the nearest pixel on it.
 * @param {Figure} figure @param {Axes} axes @param {Pair} pixel @param {number} reach */
export function nearestCurve(figure, axes, [px, py], reach) {
  const { at } = axes.placing(figure);
  /** @type {{ name: string, pixel: Pair, distance: number } | undefined} */
  let best;
  for (const trace of figure.data.filter((one) => one.meta?.kind)) {
    for (let index = 1; index < trace.x.length; index++) {
      const [start, end] = [at(trace, index - 1), at(trace, index)];
      if (!start || !end) continue;
      const [dx, dy] = [end[0] - start[0], end[1] - start[1]];
      const along = Math.max(0, Math.min(1, ((px - start[0]) * dx + (py - start[1]) * dy) / (dx * dx + dy * dy || 1)));
      /** @type {Pair} */
      const pixel = [start[0] + along * dx, start[1] + along * dy];
      const distance = Math.hypot(pixel[0] - px, pixel[1] - py);
      if (distance <= (best?.distance ?? reach) && axes.holds(pixel)) best = { name: trace.name, pixel, distance };
    }
  }
  return best;
}
