// What lies under the pointer.

/** The marked point within reach: the parameter values that it carries. */
export function nearestPoint({ figure, axes }, [px, py], reach) {
  let best = null;
  for (const { x, y, customdata = [] } of figure.data) {
    customdata.forEach((values, i) => {
      const distance = Math.hypot(axes.pixelX(x[i]) - px, axes.pixelY(y[i]) - py);
      if (distance <= (best?.distance ?? reach)) best = { distance, values };
    });
  }
  return best?.values ?? null;
}

/** The nearest place within reach on a true bifurcation curve: its trace and its pixel. */
export function nearestCurve({ figure, axes }, [px, py], reach, wanted = () => true) {
  let best = null;
  for (const trace of figure.data.filter((one) => one.meta?.kind && wanted(one))) {
    const { x, y } = trace;
    for (let i = 1; i < x.length; i++) {
      if (x[i - 1] === null || x[i] === null) continue;
      const [ax, ay] = [axes.pixelX(x[i - 1]), axes.pixelY(y[i - 1])];
      const [dx, dy] = [axes.pixelX(x[i]) - ax, axes.pixelY(y[i]) - ay];
      const along = Math.max(0, Math.min(1, ((px - ax) * dx + (py - ay) * dy) / (dx * dx + dy * dy || 1)));
      const pixel = [ax + along * dx, ay + along * dy];
      const distance = Math.hypot(pixel[0] - px, pixel[1] - py);
      if (distance <= (best?.distance ?? reach) && axes.holds(pixel)) best = { distance, trace, pixel };
    }
  }
  return best;
}
