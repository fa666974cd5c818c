// The one-parameter diagram.

import { look } from "../appearance.js";
import { Channel } from "../channel.js";
import { action, byId, fillAll, on, setText } from "../dom.js";
import { onOpen, reopen } from "../opening.js";
import { roundedTo } from "../plots/axes.js";
import { startHandle } from "../plots/handle.js";
import { navigate } from "../plots/navigation.js";
import { nearestPoint } from "../plots/picking.js";
import { Plot } from "../plots/plot.js";
import * as state from "../state.js";

const KEYS = ["vary", "range", "measure", "heights", "search"];

export function startBranches() {
  const plot = new Plot("branches", (extra) => ["branches", state.query(KEYS, extra)]);
  const setValue = (value) => state.change({ [`p.${state.get("vary")}`]: String(value) });
  const moveTo = (pixel) => setValue(roundedTo(plot.axes.toData(pixel)[0], plot.axes.perPixel[0]));
  const where = () => [plot.axes.pixelX(state.valueOf(state.get("vary"))), plot.axes.top];
  const placeMarker = startHandle(byId("marker"), plot, where, moveTo);
  const shownBox = () => [...state.numbers("range"), ...(state.numbers("heights") ?? plot.axes.box.slice(2))];
  const axesNames = () => `${state.source()} ${state.get("vary")} ${state.get("measure")}`;
  let shownNames = null;

  function receive(reply, isCurrent) {
    if (reply.axes !== `${state.get("vary")} ${state.get("measure")}`) return;
    plot.show(reply.figure, isCurrent || !plot.figure ? null : shownBox());
    fillAll(reply.html);
  }
  const channel = new Channel("branches", "branches", receive, { rest: 7 });

  state.subscribe(() => {
    if (plot.isVisible && state.get("vary")) {
      if (axesNames() !== shownNames) plot.clear();
      shownNames = axesNames();
      byId("vary").value = state.get("vary");
      byId("measure").value = state.get("measure");
      if (plot.figure) plot.moveTo(shownBox());
      channel.want(state.query(KEYS, { ...look(), size: plot.frameSize }, [state.get("vary")]));
    } else {
      channel.want(null);
    }
    placeMarker();
    byId("marker").style.height = `${plot.axes.height}px`;
    setText(byId("branches-progress"), channel.isPending ? "Following branches…" : "");
    plot.showStatus(channel.isPending, channel.refused);
  });
  onOpen((_, isNewModel) => isNewModel && fillAll({ "branch-points": "", "branches-notes": "" }));

  navigate(plot, {
    click(pixel, reach) {
      const point = nearestPoint(plot, pixel, reach);
      if (point) setValue(point[0]);
      else moveTo(plot.axes.clamped(pixel));
    },
    setBox: (box) => state.change({ range: box.slice(0, 2).join(","), heights: box.slice(2).join(",") }),
    home: () => reopen({ range: null, heights: null }),
    focus: () => [plot.axes.holds(where()) ? where()[0] : plot.axes.centre[0], plot.axes.centre[1]],
  });
  action("show-branches", () => {
    const [[low, high], value] = [state.numbers("range"), state.valueOf(state.get("vary"))];
    if (low <= value && value <= high) state.change({ diagram: "branches" });
    else reopen({ diagram: "branches", range: null, heights: null });
  });
  on("change", "#vary", (select) => reopen({ vary: select.value, range: null, heights: null }));
  on("change", "#measure", (select) => state.change({ measure: select.value, heights: null }));
}
