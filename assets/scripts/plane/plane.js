// The parameter plane: quick curves first, then the whole diagram, then the regions.

import { look } from "../appearance.js";
import { Channel } from "../channel.js";
import { isShown } from "../controls/choices.js";
import { byId, fill, fillAll, setText } from "../dom.js";
import { onOpen } from "../opening.js";
import { Plot } from "../plots/plot.js";
import * as state from "../state.js";
import { PLANE_KEYS, names, planeQuery, subject } from "./keys.js";

export class Plane {
  plot = new Plot("plane", (extra) => ["plane", state.query([...PLANE_KEYS, "hide"], extra)]);
  map = null; // between the parameters and the axes on screen
  btPoints = [];
  #names = null;
  #subject = null;
  #isWhole = false; // the whole diagram of the subject is on screen
  #hasRested = state.restOf(planeQuery);

  // Resting leaves most of the server's time to the portrait while a third parameter is dragged.
  #quick = new Channel("plane", "plane", (reply, isCurrent) => this.#draw(reply, isCurrent), { rest: 7 });
  #whole = new Channel("plane", "plane", (reply, isCurrent) => {
    if (!isCurrent) return;
    this.#isWhole = true;
    this.#draw(reply, true);
  });
  #regions = new Channel("regions", "plane", (reply, isCurrent) => {
    if (!isCurrent) return;
    this.plot.setUnderlay(reply.traces);
    fill(byId("region-list"), reply.html);
  });

  constructor() {
    state.subscribe(() => this.#follow());
    onOpen((_, isNewModel) => (isNewModel || this.#names !== state.get("plane")) && this.#reset());
  }

  #reset() {
    [this.map, this.btPoints, this.#names] = [null, [], state.get("plane")];
    this.plot.clear();
    this.#quick.want(null);
    this.#subject = null;
    fillAll({ "point-list": "", "plane-notes": "", key: "" });
    byId("start-tour").hidden = true;
  }

  #wantedBox() {
    if (this.map.coordinates === "mu") return state.numbers("muwindow") ?? this.plot.axes.box;
    return state.numbers("window").map((end, side) => end - this.map.shift[side >> 1]);
  }

  #draw(reply, isCurrent) {
    if (String(reply.plane) !== state.get("plane")) return;
    [this.map, this.btPoints] = [reply.map, reply.btPoints];
    this.plot.show(reply.figure, isCurrent || this.map.coordinates === "mu" ? null : this.#wantedBox());
    fillAll(reply.html);
    byId("start-tour").hidden = !reply.canTour;
  }

  #forgetRegions() {
    this.#regions.want(null);
    this.plot.setUnderlay([]);
    fill(byId("region-list"), "");
  }

  #request() {
    if (subject() !== this.#subject) {
      [this.#subject, this.#isWhole] = [subject(), false];
      this.#whole.want(null);
      this.#forgetRegions();
      fill(byId("degenerate-points"), "");
    }
    const drawing = { ...look(), size: this.plot.frameSize };
    const hide = isShown("approximations") ? null : "approximations";
    // After a pan the old curves stay until the new ones come, and the quick ones would only take some away.
    this.#quick.want(this.#isWhole ? null : planeQuery({ ...drawing, hide, quick: "1" }));
    if (!isShown("regions")) this.#forgetRegions();
    if (!this.#hasRested() || this.#quick.isPending || this.#quick.refused) return;
    this.#whole.want(planeQuery({ ...drawing, hide }));
    const wantsRegions = isShown("regions") && !this.#whole.isPending && !this.#whole.refused;
    this.#regions.want(wantsRegions ? planeQuery(drawing) : null);
  }

  #progress() {
    if (!this.#isWhole && !this.#hasRested()) return "Quick curves only";
    if (this.#quick.isPending) return "Finding curves…";
    if (this.#whole.isPending) return "Finding loops and cycles…";
    return this.#regions.isPending ? "Tinting regions…" : "";
  }

  #follow() {
    if (!this.plot.isVisible || names().length !== 2) {
      for (const channel of [this.#quick, this.#whole, this.#regions]) channel.want(null);
      return;
    }
    if (this.map) this.plot.moveTo(this.#wantedBox());
    this.#request();
    setText(byId("plane-progress"), this.#progress());
    this.plot.showStatus(Boolean(this.#progress()), this.#quick.refused || this.#whole.refused);
  }
}
