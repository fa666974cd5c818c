// Between the two parameters and the plane's axes. This repeats Unfolding.to_mu and from_mu, which placed the curves.

const polynomial = (coefficients, at) => coefficients.reduceRight((sum, coefficient) => sum * at + coefficient, 0);

function toAxes({ shift, unfolding }, values) {
  if (!unfolding) return values.map((value, i) => value - shift[i]);
  const { origin, along, mu1_slope, mu2_slope, fold } = unfolding;
  const offsets = values.map((value, i) => value - origin[i]);
  return [mu1_slope * (offsets[1 - along] - polynomial(fold, offsets[along])), mu2_slope * offsets[along]];
}

export function toParameters({ shift, unfolding }, point) {
  if (!unfolding) return point.map((value, i) => value + shift[i]);
  const { origin, along, mu1_slope, mu2_slope, fold } = unfolding;
  const offset = point[1] / mu2_slope;
  const across = point[0] / mu1_slope + polynomial(fold, offset);
  return (along ? [across, offset] : [offset, across]).map((value, i) => origin[i] + value);
}

export function toPixel(map, axes, values) {
  const [x, y] = toAxes(map, values);
  return [axes.pixelX(x), axes.pixelY(y)];
}

/** The parameters at a pixel, with no more digits than it takes to stay on that pixel. */
export function parametersAt(map, axes, pixel) {
  const exact = toParameters(map, axes.toData(pixel));
  for (let digits = 2; digits < 17; digits++) {
    const rounded = exact.map((value) => Number(value.toPrecision(digits)));
    const [x, y] = toPixel(map, axes, rounded);
    if (Math.hypot(x - pixel[0], y - pixel[1]) < 0.25) return rounded;
  }
  return exact;
}
