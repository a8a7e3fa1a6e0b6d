// A button for each mended sensor that waits because it disagrees with the other.

import { post } from "./api.js";
import { attempt, byId, html, say, show } from "./dom.js";

const note = byId("accept-note");

function button(sensor) {
  const click = () => attempt(note, () => post("accept", { sensor }).then(() => ""));
  return html("button", { type: "button", click }, `Accept sensor ${sensor}`);
}

export function showAccept(reading) {
  const waiting = [1, 2].filter((sensor) => reading?.diagnostics.includes(`sensor${sensor}.waiting`));
  show(byId("accept"), waiting.map(button));
  if (reading && !waiting.length) say(note, "");
}
