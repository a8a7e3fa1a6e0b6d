// The loop test. A preset only fills in the field: nothing but Start moves the current.

import { post } from "./api.js";
import { attempt, byId, html, say } from "./dom.js";
import { clock } from "./words.js";

const note = byId("test-note");
let running = false;

export function showPresets({ settings }) {
  const { "output.alarm_low_ma": low, "output.alarm_high_ma": high } = settings ?? {};
  const presets = [[low, "Low alarm, "], [4], [8], [12], [16], [20], [high, "High alarm, "]].filter(([ma]) => ma);
  const button = ([ma, name = ""]) =>
    html("button", { type: "button", click: () => (byId("test-ma").value = ma) }, `${name}${ma} mA`);
  byId("presets").replaceChildren(...presets.map(button));
}

export function followLoopTest(reading) {
  const was = running;
  running = reading.diagnostics.includes("loop_test");
  if (was && !running) say(note, "The test has ended.");
}

byId("test-form").addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(note, async () => {
    const test = { ma: byId("test-ma").value, seconds: byId("test-seconds").value };
    const { loop_ma: ma, seconds } = await post("loop-test", test);
    return `Started ${ma} mA, to end at ${clock(Date.now() / 1000 + seconds)}.`;
  });
});

byId("test-end").addEventListener("click", () =>
  attempt(note, () => post("loop-test/end", {}).then(() => "The test has ended.")),
);
