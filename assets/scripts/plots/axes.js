// Where a plot's axes lie and how they are marked. The canvas and plotly both follow this, so nothing jumps.

const LONGEST_TICK = 7;

/** To the largest power of ten that is no more than `step`. */
export function roundedTo(value, step) {
  const place = Math.floor(Math.log10(step));
  const digits = Math.floor(Math.log10(Math.abs(value))) - place + 1;
  if (digits < 1) return Math.abs(value) < 10 ** place / 2 ? 0 : Math.sign(value) * Number(`1e${place}`);
  return Number(value.toPrecision(Math.min(17, digits)));
}

function written(value) {
  const isPlain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e6);
  return (isPlain ? String(value) : value.toExponential().replace("+", "")).replaceAll("-", "−");
}

/** In a deep zoom the ticks count from a round number, which the title names. */
function marks(low, high, count, title) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= 0.8 * rough);
  const first = Math.ceil(low / step - 1e-9);
  const values = Array.from(
    { length: Math.floor(high / step + 1e-9) - first + 1 },
    (_, place) => (first + place) * step,
  );
  const texts = (from) => values.map((value) => written(roundedTo(value - from, power * 1.01)));
  if (texts(0).every((text) => text.length <= LONGEST_TICK)) return { values, texts: texts(0), title };
  const rounded = values.map((value) => roundedTo(value, power * 1.01));
  const origin = rounded.reduce((best, value) =>
    value.toExponential().length < best.toExponential().length ? value : best,
  );
  const shift = origin ? ` ${origin < 0 ? "+" : "−"} ${written(Math.abs(origin))}` : "";
  return { values, texts: texts(origin), title: title + shift };
}

export class Axes {
  /** `size` is that of the whole plot, margins included. */
  constructor(box, size, scale, titles = ["", ""]) {
    this.box = box;
    this.size = size;
    this.scale = scale;
    this.titles = titles;
    this.left = Math.round(62 * scale);
    this.top = 8;
    this.width = Math.max(20, size[0] - this.left - Math.round(14 * scale));
    this.height = Math.max(20, size[1] - this.top - Math.round(36 * scale));
  }

  get horizontal() {
    return marks(this.box[0], this.box[1], Math.max(2, this.width / (80 * this.scale)), this.titles[0]);
  }

  get vertical() {
    const made = marks(this.box[2], this.box[3], Math.max(3.2, this.height / (60 * this.scale)), this.titles[1]);
    // On its side, a lone ω reads as a 3.
    return { ...made, angle: made.title.length > 2 ? -90 : 0 };
  }

  pixelX(x) {
    return this.left + ((x - this.box[0]) / (this.box[1] - this.box[0])) * this.width;
  }

  pixelY(y) {
    return this.top + ((this.box[3] - y) / (this.box[3] - this.box[2])) * this.height;
  }

  get perPixel() {
    return [(this.box[1] - this.box[0]) / this.width, (this.box[3] - this.box[2]) / this.height];
  }

  toData([px, py]) {
    return [this.box[0] + (px - this.left) * this.perPixel[0], this.box[3] - (py - this.top) * this.perPixel[1]];
  }

  holds([px, py], slack = 0.5) {
    const [across, down] = [px - this.left, py - this.top];
    return across >= -slack && across <= this.width + slack && down >= -slack && down <= this.height + slack;
  }

  clamped([px, py]) {
    return [
      Math.min(this.left + this.width, Math.max(this.left, px)),
      Math.min(this.top + this.height, Math.max(this.top, py)),
    ];
  }

  get centre() {
    return [this.left + this.width / 2, this.top + this.height / 2];
  }
}
