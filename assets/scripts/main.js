// Starts the page once Dash has rendered the layout. Subscribers run in the order in which they are started here.

import { startAddress } from "./address.js";
import { startAppearance } from "./appearance.js";
import { startChoices } from "./controls/choices.js";
import { startSliders } from "./controls/sliders.js";
import { startDialogs } from "./dialogs/dialogs.js";
import { startExport } from "./dialogs/export.js";
import { startGallery } from "./dialogs/gallery.js";
import { startShare } from "./dialogs/share.js";
import { byId, pause } from "./dom.js";
import { startOpening } from "./opening.js";
import { startBranches } from "./panels/branches.js";
import { startCaption } from "./panels/caption.js";
import { startEditor } from "./panels/editor.js";
import { startOrbits } from "./panels/orbits.js";
import { startPortrait } from "./panels/portrait.js";
import { startPlaneControls } from "./plane/controls.js";
import { startGuide } from "./plane/guide.js";
import { Plane } from "./plane/plane.js";
import { startTour } from "./plane/tour.js";

while (!byId("page")) await pause(10);

startOpening();
startAppearance();
startChoices();
startSliders();
startPortrait();
startOrbits();
const plane = new Plane();
startPlaneControls(plane);
startBranches();
startGuide();
startTour(plane);
startCaption();
startEditor();
startDialogs();
startGallery();
startShare();
startExport();
startAddress();
