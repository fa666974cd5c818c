// The phase portrait, with its basins, its sentence, its table and the small plots that come with it.

import { look, reducedMotion } from "../appearance.js";
import { Channel } from "../channel.js";
import { isShown, setDelayed } from "../controls/choices.js";
import { action, byId, fill, fillAll, setText, throttled } from "../dom.js";
import { onOpen, reopen } from "../opening.js";
import { navigate } from "../plots/navigation.js";
import { showParticles } from "../plots/particles.js";
import { Plot } from "../plots/plot.js";
import * as state from "../state.js";
import { startOrbitAt } from "./orbits.js";

const PORTRAIT_KEYS = ["view", "slant", "search", "orbit", "time", "hide"];
const openRows = new Set();
let earlierViews = [];
let homeSearch = null;
const searchesAll = () => state.get("search") === "all";

/** With `slant=m,low,high` the vertical axis shows y − m·x from low to high. */
const slope = () => state.numbers("slant")?.[0] ?? 0;
const shownBox = () => [
  ...state.numbers("view").slice(0, 2),
  ...(state.numbers("slant")?.slice(1) ?? state.numbers("view").slice(2)),
];

/** The keys for a view. A bounded search covers what was first shown too, so nothing vanishes in a zoom. */
export function viewKeys(view, slant = null) {
  homeSearch = searchesAll() ? null : (homeSearch ?? state.numbers("search"));
  const widened = homeSearch?.map((end, side) => (side % 2 ? Math.max : Math.min)(end, view[side]));
  const search = searchesAll() ? "all" : (widened?.join(",") ?? null);
  return { view: view.join(","), slant: slant?.join(",") ?? null, search };
}

function setBox([left, right, bottom, top]) {
  const lifts = [slope() * left, slope() * right];
  const view = [left, right, bottom + Math.min(...lifts), top + Math.max(...lifts)];
  state.change(viewKeys(view, slope() ? [slope(), bottom, top] : null));
}

// Nobody reads a table that changes twenty times a second, and laying it out would slow the drag.
const showLists = throttled(() => (state.isSettled() ? 0 : 250), fillAll);

export function startPortrait() {
  const request = (extra) => ["portrait", state.query(PORTRAIT_KEYS, extra)];
  const plot = new Plot("portrait", request);
  const smallPlots = ["series", "roots"].map((name) => new Plot(name, request));
  let shownSlope = 0;
  let basinsBelongTo = null;

  function draw(reply, isCurrent) {
    shownSlope = reply.slope;
    setDelayed(reply.delayed);
    if (reply.portrait) plot.show(reply.portrait, isCurrent || shownSlope !== slope() ? null : shownBox());
    performance.mark("portrait-painted", { detail: reply.parameters });
    for (const small of smallPlots) reply[small.name] ? small.show(reply[small.name]) : small.clear();
    showParticles(plot, reply.flow ?? null);
    setText(byId("summary"), reply.summary);
    plot.surface.setAttribute("aria-label", `Phase portrait. ${reply.summary}`);
    showLists(reply.html);
  }
  const portraits = new Channel("portrait", "portrait", draw, { overlap: true });
  const basins = new Channel("basins", "portrait", (reply, isCurrent) => {
    if (!isCurrent) return;
    plot.setUnderlay(reply.traces);
    fill(byId("basin-notes"), reply.notes);
  });

  function followBasins() {
    const owner = isShown("basins") && plot.isVisible ? state.query([], { ...look(), slope: slope() }) : null;
    if (owner !== basinsBelongTo) {
      plot.setUnderlay([]);
      fill(byId("basin-notes"), "");
      basins.want(null);
    }
    basinsBelongTo = owner;
    if (!owner || !state.isSettled() || portraits.isPending || portraits.refused) return;
    basins.want(state.query(["view", "slant", "search"], { ...look(), size: plot.frameSize }));
  }

  state.subscribe(() => {
    if (shownSlope === slope()) plot.moveTo(shownBox());
    const extra = { ...look(), why: [...openRows].join(",") };
    for (const one of [plot, ...smallPlots]) if (one.isVisible) extra[`size.${one.name}`] = one.frameSize;
    if (isShown("particles") && !reducedMotion.matches) extra.show = "particles";
    if (!byId("findings").closest("[hidden]")) extra.table = "1";
    portraits.want(request(extra)[1]);
    followBasins();
    // A picture of other parameter values must not pass for the present one.
    plot.showStatus(portraits.isPending || basins.isPending, portraits.refused || portraits.isLate);
    byId("summary").classList.toggle("outdated", portraits.refused || portraits.isLate);
    setText(byId("portrait-progress"), portraits.isLate ? "Computing…" : basins.isPending ? "Finding basins…" : "");
    byId("zoom-back").hidden = earlierViews.length === 0;
  });

  onOpen((_, isNewModel) => {
    homeSearch = null;
    earlierViews = [];
    if (!isNewModel) return;
    openRows.clear();
    showParticles(plot, null);
    [plot, ...smallPlots].forEach((one) => one.clear());
    showLists({ findings: "", "portrait-notes": "", "orbit-list": "" });
    setText(byId("summary"), "");
  });

  const home = () => reopen({ view: null, slant: null, search: null });
  navigate(plot, { setBox, home, click: (pixel) => startOrbitAt(plot.axes, pixel, shownSlope) });
  action("zoom-to", ({ dataset }) => {
    earlierViews.push({ view: state.get("view"), slant: state.get("slant"), search: state.get("search") });
    state.change(viewKeys(...JSON.parse(dataset.frame)));
  });
  action("zoom-back", () => state.change(earlierViews.pop()));
  action("why", ({ value }) => {
    if (!openRows.delete(value)) openRows.add(value);
    state.refresh();
  });
}
