// A figure's caption, shown only while the parameters are that figure's.

import { byId, setText } from "../dom.js";
import * as state from "../state.js";

export function startCaption() {
  state.subscribe(() => {
    const { caption } = state.model;
    const applies = caption && Object.entries(caption.values).every(([name, value]) => state.valueOf(name) === value);
    byId("caption").hidden = !applies;
    setText(byId("caption-title"), applies ? `${caption.title}.` : "");
    setText(byId("caption-text"), applies ? caption.text : "");
  });
}
