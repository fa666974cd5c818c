// Saving pictures, tables, the model and a Python script.

import { isShown } from "../controls/choices.js";
import { action, all, byId, download, nextFrame, whileBusy } from "../dom.js";
import { Axes } from "../plots/axes.js";
import { boxOf, plots, titlesOf } from "../plots/plot.js";
import { plotlyFigure } from "../plots/plotly_figure.js";
import { reporting } from "../problems.js";
import { ask } from "../server.js";
import * as state from "../state.js";
import { beforeShowing } from "./dialogs.js";

const SIZE = [640, 500];
const PNG_SCALE = 3;
const LINE = 17;
const RIM = 8;

const wholeLink = (changes = {}) => String(state.withChanges(changes));
const fileName = (part, extension) => `${state.get("model") ?? "model"}${part && `-${part}`}.${extension}`;

/** The plot in the light theme, with its legend beside it and the parameter values above it. */
function forPaper(figure, heading) {
  const { data, layout } = plotlyFigure(figure, new Axes(boxOf(figure), SIZE, 1, titlesOf(figure)));
  const names = figure.data.filter((trace) => trace.showlegend).map((trace) => trace.name);
  const lines = names.flatMap((name) => name.split("<br>"));
  const above = LINE * heading.length + 14;
  const beside = 70 + 6.6 * Math.max(0, ...lines.map((line) => line.length));
  const below = Math.max(RIM, (LINE + 3) * lines.length - SIZE[1] + 60);
  const text = { text: heading.join("<br>"), align: "left", xanchor: "left", yanchor: "bottom", showarrow: false };
  layout.annotations.push({ ...text, xref: "paper", yref: "paper", x: 0, y: 1, yshift: 8 });
  Object.assign(layout, { showlegend: true, legend: { x: 1.02, y: 1, yanchor: "top", maxheight: 2000 } });
  for (const [side, extra] of Object.entries({ t: above, r: beside, b: below, l: RIM })) layout.margin[side] += extra;
  Object.assign(layout, { width: SIZE[0] + RIM + beside, height: SIZE[1] + above + below });
  return { data, layout };
}

async function savePicture(name, format) {
  const { width, height } = new Axes([0, 1, 0, 1], SIZE, 1);
  const size = { size: `${width},${height}`, [`size.${name}`]: `${width},${height}` };
  const reply = await ask(...plots[name].request({ ...size, export: "1", show: isShown("basins") ? "basins" : null }));
  const figure = forPaper(reply.figure ?? reply[name], reply.heading);
  while (!window.Plotly) await nextFrame();
  const options = {
    format,
    width: figure.layout.width,
    height: figure.layout.height,
    scale: format === "png" ? PNG_SCALE : 1,
  };
  download(fileName(name, format), await window.Plotly.toImage(figure, options));
}

async function saveText(route, part, extension, type) {
  const { text } = await ask(route, wholeLink({ table: part }));
  download(fileName(part, extension), new Blob([text], { type }));
}

const busy = (button, work) => whileBusy(button, reporting(button.closest("dialog") ? "export" : "page", work));

export function startExport() {
  beforeShowing("export", async () => {
    for (const row of all(".needs-orbits")) row.hidden = state.getAll("orbit").length === 0;
    byId("snippet").value = "";
    byId("snippet").value = (await reporting("export", () => ask("snippet", wholeLink())))?.text ?? "";
  });
  action("save-picture", (button) => busy(button, () => savePicture(button.name, button.value)));
  action("save-table", (button) => busy(button, () => saveText("csv", button.name, "csv", "text/csv")));
  action("save-ode", (button) => busy(button, () => saveText("ode", "", "ode", "text/plain")));
}
