// Measures the page on a trace at the default cap. Usage: MKA=PATH node .ci/page/frames.js

import { close, open, trace } from "./browser.js";

const { page } = await open(trace(["programs/examples/copy.si", `Text=${"xy".repeat(300)}`]));
const session = await page.context().newCDPSession(page);
await session.send("Performance.enable", { timeDomain: "threadTicks" });

/** The CPU time of the page's thread, in milliseconds. */
async function spent() {
  const { metrics } = await session.send("Performance.getMetrics");
  return metrics.find(({ name }) => name === "ThreadTime").value * 1000;
}

/** Presses each key in a frame of its own. */
const inFrames = (keys) =>
  page.evaluate(async (keys) => {
    for (const key of keys) {
      document.dispatchEvent(new KeyboardEvent("keydown", { key }));
      await new Promise(requestAnimationFrame);
    }
  }, keys);

await inFrames(["0", "End"]);
for (let level = 0; level <= 12; level += 2) {
  const before = await spent();
  await inFrames(Array.from({ length: 30 }, (_, frame) => "]["[frame % 2]));
  console.log(
    `zoomed in ${level} steps: ${(((await spent()) - before) / 30).toFixed(1)} ms a frame`,
  );
  await inFrames(["+", "+"]);
}
await close();
