// A plot on the page. A figure is painted on the canvas at once; plotly's drawing of it, which has hover, takes over.

import { all, nextFrame } from "../dom.js";
import * as link from "../link.js";
import { Axes } from "./axes.js";
import { paint } from "./painter.js";

/** @type {Record<string, Plot>} */
export const plots = {};

export class Plot {
  /** @type {Figure | null} */
  figure = null;
  /** Called whenever the figure or its axes have changed. @type {((isNew: boolean) => void)[]} */
  listeners = [];
  /** Where the user has panned to since the figure was asked for. @type {Box | undefined} */
  #box;
  #revision = 0;

  /** @param {HTMLElement} surface */
  constructor(surface) {
    this.surface = surface;
  }

  get axes() {
    return this.figure && new Axes(this.figure, this.#box);
  }

  /** One with no box is blank. `isCurrent` says that it is of the newest view. @param {Figure | null} figure */
  show(figure, isCurrent = !link.isMoving()) {
    this.figure = figure?.layout.meta.box ? figure : null;
    if (isCurrent) this.#box = undefined;
    this.#paint(true);
  }

  /** Shows plotly's drawing once that is of the figure on the canvas. */
  async handOver() {
    const revision = this.#revision;
    const drawn = () => /** @type {any} */ (all(".js-plotly-plot", this.surface)[0])?.layout?.datarevision;
    while (revision === this.#revision && this.figure && !this.#box) {
      if (drawn() === this.figure.layout.datarevision) return void (this.surface.dataset.showing = "plotly");
      await nextFrame();
    }
  }

  /** Moves the old figure, until the new one comes. @param {Box} box */
  preview(box) {
    this.#box = box;
    this.#paint(false);
  }

  /** @param {boolean} isNew */
  #paint(isNew) {
    const [canvas, axes] = [this.surface.querySelector("canvas"), this.axes];
    const showing = this.figure ? "canvas" : "nothing";
    if (this.surface.dataset.showing !== showing) this.surface.dataset.showing = showing;
    if (canvas && this.figure && axes) paint(canvas, this.figure, axes);
    this.listeners.forEach((listener) => listener(isNew));
    this.#revision++;
  }
}

export function startPlots() {
  for (const surface of all(".plot")) plots[surface.id.replace(/-plot$/, "")] = new Plot(surface);
  let model = "";
  link.subscribe(() => {
    const [before, now] = [model, link.model()];
    model = now;
    if (before !== now) Object.values(plots).forEach((plot) => plot.show(null));
  });
}
