// Between a plot's pixels and what its axes read.

/** To the largest power of ten that is no more than `step`. @param {number} value @param {number} step */
export function roundedTo(value, step) {
  const place = Math.floor(Math.log10(step));
  const digits = Math.floor(Math.log10(Math.abs(value))) - place + 1;
  if (digits < 1) return Math.abs(value) < 10 ** place / 2 ? 0 : Math.sign(value) * Number(`1e${place}`);
  return Number(value.toPrecision(Math.min(17, digits)));
}

/** @param {(axis: number) => number} of @returns {Pair} */
export const pair = (of) => [of(0), of(1)];

export class Axes {
  /** `box` may differ from the figure's own, during a pan. @param {Figure} figure @param {Box} box */
  constructor({ layout: { width, height, margin, meta } }, box = meta.box) {
    this.box = box;
    this.left = margin.l;
    this.top = margin.t;
    this.width = width - margin.l - margin.r;
    this.height = height - margin.t - margin.b;
    this.isLogarithmic = ["x", "y"].map((name) => meta.log.includes(name));
    /** The pixels of each axis's least and greatest. */
    this.ends = [this.left, this.left + this.width, this.top + this.height, this.top];
    this.centre = pair((axis) => (this.ends[2 * axis] + this.ends[2 * axis + 1]) / 2);
  }

  /** @param {number} axis @param {number} value */
  pixel(axis, value) {
    const [low, high, start, end] = [...this.box.slice(2 * axis, 2 * axis + 2), ...this.ends.slice(2 * axis)];
    const logShare = () => Math.log(Math.max(value, Number.MIN_VALUE) / low) / Math.log(high / low);
    return start + (end - start) * (this.isLogarithmic[axis] ? logShare() : (value - low) / (high - low));
  }

  /** @param {number} axis @param {number} pixel */
  value(axis, pixel) {
    const [low, high, start, end] = [...this.box.slice(2 * axis, 2 * axis + 2), ...this.ends.slice(2 * axis)];
    const share = (pixel - start) / (end - start);
    return this.isLogarithmic[axis] ? low * (high / low) ** share : low + share * (high - low);
  }

  /** What one pixel is worth there. @param {number} axis @param {number} pixel */
  step = (axis, pixel) => Math.abs(this.value(axis, pixel + 1) - this.value(axis, pixel));
  /** @param {number[]} point */
  toPixel = (point) => pair((axis) => this.pixel(axis, point[axis]));
  /** @param {Pair} pixel */
  toPoint = (pixel) => pair((axis) => this.value(axis, pixel[axis]));

  /** @param {Pair} pixel @returns {Pair} */
  clamped = ([x, y]) => [
    Math.min(this.left + this.width, Math.max(this.left, x)),
    Math.min(this.top + this.height, Math.max(this.top, y)),
  ];

  /** @param {Pair} pixel */
  holds = (pixel, slack = 0.5) => this.clamped(pixel).every((end, axis) => Math.abs(end - pixel[axis]) <= slack);

  /** Takes a figure's own coordinates to the canvas. @param {Figure} figure */
  placing({ layout: { meta } }) {
    const [[left, bottom], [right, top]] = [0, 1].map((end) => this.toPixel([meta.box[end], meta.box[2 + end]]));
    const [a, d] = [(right - left) / this.width, (top - bottom) / this.height];
    /** @param {Points} points @param {number} index @returns {Pair | null} */
    const at = ({ x, y }, index) =>
      x[index] === null || y[index] === null ? null : [left + a * x[index], bottom + d * y[index]];
    return { at, matrix: new DOMMatrix([a, 0, 0, d, left, bottom]) };
  }
}
