// A plot on the page: painted on a canvas at once, and handed to plotly, for hover, when things have settled.

import { typeScale } from "../appearance.js";
import { byId, debounced, nextFrame, setAttributes } from "../dom.js";
import * as state from "../state.js";
import { Axes } from "./axes.js";
import { showLegend } from "./legend.js";
import { paint } from "./painter.js";
import { plotlyFigure } from "./plotly_figure.js";

const HANDOVER_MS = 200;
export const plots = {};

export const boxOf = ({ layout }) => [...layout.xaxis.range, ...layout.yaxis.range];
export const titlesOf = ({ layout }) => [layout.xaxis.title.text, layout.yaxis.title.text];

export class Plot {
  figure = null;
  #underlay = [];
  #box = null;
  #size = [0, 0];
  #revision = 0;
  #handedOver = 0;
  #handOverSoon = debounced(HANDOVER_MS, () => this.#handOver());

  /** `request(extra)` gives the route and query of this plot's figure; export uses it too. */
  constructor(name, request) {
    Object.assign(this, { name, request, surface: byId(`${name}-plot`) });
    plots[name] = this;
    new ResizeObserver(() => this.#resize()).observe(this.surface);
    state.subscribe(() => state.isSettled() && this.#handedOver !== this.#revision && this.#handOverSoon());
  }

  get isVisible() {
    return this.#size[0] > 0 && this.#size[1] > 0;
  }

  get axes() {
    const box = this.#box ?? (this.figure ? boxOf(this.figure) : [0, 1, 0, 1]);
    return new Axes(box, this.#size, typeScale(), this.figure ? titlesOf(this.figure) : undefined);
  }

  /** Of the frame, for the server, which places arrows and labels in pixels. */
  get frameSize() {
    return `${this.axes.width},${this.axes.height}`;
  }

  /** `box` is where the user has panned to since the figure was asked for. */
  show(figure, box = null) {
    this.figure = figure;
    this.#box = box;
    this.#paint();
  }

  /** Tints, which arrive apart from the figure. */
  setUnderlay(traces) {
    if (traces.length === 0 && this.#underlay.length === 0) return;
    this.#underlay = traces;
    this.#paint();
  }

  moveTo(box) {
    if (String(box) === String(this.axes.box)) return;
    this.#box = box;
    this.#paint();
  }

  /** A picture is outdated if the server refused the request for its successor. */
  showStatus(isBusy, isOutdated) {
    setAttributes(this.surface, { "aria-busy": isBusy });
    this.surface.classList.toggle("outdated", isOutdated);
  }

  clear() {
    if (!this.figure) return;
    this.#underlay = [];
    this.show(null);
    showLegend(byId(`${this.name}-legend`), [], 1, {});
  }

  #whole() {
    return { layout: this.figure.layout, data: [...this.#underlay, ...this.figure.data] };
  }

  #resize() {
    this.#size = [this.surface.clientWidth, this.surface.clientHeight];
    if (!state.model) return;
    this.#paint();
    state.refresh();
  }

  #paint() {
    this.#revision++;
    this.surface.dataset.showing = this.figure ? "canvas" : "nothing";
    if (!this.figure || !this.isVisible) return;
    paint(this.surface.querySelector("canvas"), this.#whole(), this.axes);
    showLegend(
      byId(`${this.name}-legend`),
      [...this.figure.data, ...this.#underlay],
      typeScale(),
      state.model.glossary,
    );
    this.#handOverSoon();
  }

  async #handOver() {
    if (!this.figure || !this.isVisible || !state.isSettled() || this.#handedOver === this.#revision) return;
    const revision = (this.#handedOver = this.#revision);
    const figure = plotlyFigure(this.#whole(), this.axes);
    figure.layout.datarevision = revision;
    window.dash_clientside.set_props(`${this.name}-graph`, { figure });
    const isDrawn = () => this.surface.querySelector(".js-plotly-plot")?.layout?.datarevision === revision;
    while (this.#revision === revision && !isDrawn()) await nextFrame();
    if (this.#revision === revision) this.surface.dataset.showing = "plotly";
  }
}
