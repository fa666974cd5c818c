// Starts the scripts once Dash has rendered the layout. Subscribers to the link run in the order of their starts.

import { startAddress } from "./address.js";
import { focusOn, startControls } from "./controls.js";
import { byId, pause } from "./dom.js";
import * as link from "./link.js";
import { startBranches } from "./plots/branches.js";
import { startPlane } from "./plots/plane.js";
import { startPlots } from "./plots/plot.js";
import { startPortrait } from "./plots/portrait.js";
import { startQuestions } from "./questions.js";
import { startServer } from "./server.js";
import { startSliders } from "./sliders.js";
import { watchStart } from "./starting.js";

const NARROW = { page: matchMedia("(max-width: 900px)"), embedded: matchMedia("(max-width: 560px)") };

if (byId("starting").textContent) watchStart();
while (!byId("page")) await pause(10);

// What Python's tell_script can call
window.dash_clientside.separatrix = {
  hearLink: link.hear,
  focusOn: (/** @type {{ id: string }} */ wish) => void focusOn(wish),
};
link.subscribe(() =>
  document.documentElement.classList.toggle("narrow", NARROW[link.get("embed") ? "embedded" : "page"].matches),
);
// In a gesture the words under the plots keep their height, so that a longer sentence does not resize the plots.
link.subscribe(() => {
  const lower = byId("lower");
  if (link.isMoving() === Boolean(lower.style.height)) return;
  lower.style.height = link.isMoving() ? `${lower.offsetHeight}px` : "";
});
for (const query of Object.values(NARROW)) query.addEventListener("change", link.refresh);
startServer();
startControls();
startSliders();
startQuestions();
startPlots();
startPortrait();
startPlane();
startBranches();
startAddress();
