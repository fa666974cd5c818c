// The lists under the diagram: buttons that go to a region or a point, and the search for a degenerate BT point.

import { action, byId, fill, whileBusy } from "../dom.js";
import { reporting } from "../problems.js";
import { ask } from "../server.js";
import * as state from "../state.js";
import { planeQuery } from "./keys.js";

async function findDegenerate(button) {
  const third = button.parentElement.querySelector("select").value;
  const before = planeQuery();
  const query = planeQuery({ bt: button.value, third, view: state.get("view") });
  const reply = await whileBusy(
    button,
    reporting("guide", () => ask("degenerate-bt", query)),
  );
  if (!reply || before !== planeQuery()) return;
  fill(byId("degenerate-points"), reply.html);
  byId("degenerate-points").scrollIntoView({ block: "nearest" });
}

export function startGuide() {
  action("go", ({ dataset }) => state.change(JSON.parse(dataset.keys)));
  action("find-degenerate", findDegenerate);
}
