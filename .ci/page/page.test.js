// The page, used as a person uses it: by keys and the mouse, and judged by its text and pixels.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { close, folder, open, trace } from "./browser.js";

after(close);

const protocol = (name, ...flags) => {
  const stem = `tests/trace/data/${name}`;
  return [`${stem}.hsi`, "--smau", `${stem}.smau`, ...flags];
};
const copy = (...flags) => ["programs/examples/copy.si", ...flags];
const [BLUE, ORANGE, DARK_BLUE] = ["0,114,178", "213,94,0", "86,180,233"];
const [RED, GLOW] = ["207,34,46", "255,233,107"];

function pageTest(name, flags, use, options) {
  test(name, async () => {
    const { page, complaints } = await open(trace(flags), options);
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    const text = (selector) => page.textContent(selector);
    const instant = async () => Number((await text("#time")).match(/\d+/)[0]);
    await use({ page, press, text, instant });
    assert.deepEqual(complaints, []);
    await page.close();
  });
}

/** The count of the diagram's pixels of a colour, and the first and last of them, on the page. */
function pixels(page, colour, within = { top: 0, bottom: 1e4, right: 1e4 }) {
  return page.evaluate(
    async ([colour, within]) => {
      await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
      const canvas = document.getElementById("diagram");
      const { width, height, top } = canvas.getBoundingClientRect();
      const copy = new OffscreenCanvas(width, height).getContext("2d");
      copy.drawImage(canvas, 0, 0);
      const { data, width: row } = copy.getImageData(0, 0, width, height);
      const [red, green, blue] = colour.split(",").map(Number);
      const found = { count: 0 };
      for (let at = 0; at < data.length; at += 4) {
        if (data[at] !== red || data[at + 1] !== green || data[at + 2] !== blue) continue;
        const [x, y] = [(at / 4) % row, top + Math.floor(at / 4 / row)];
        if (y < within.top || y > within.bottom || x > within.right) continue;
        found.last = { x, y };
        found.first ??= found.last;
        found.count++;
      }
      return found;
    },
    [colour, within],
  );
}

const changed = (page) => page.locator("#states .changed").allInnerTexts();

pageTest("steps both ways", protocol("shift", "x=abc"), async ({ page, press, text, instant }) => {
  // Four pushes, a wait, and four hops back at a quarter of a moment each.
  const instants = [16, 32, 48, 64, 80, 84, 88, 92, 96];
  for (const expected of instants) {
    assert.match(await text("#processor"), /SMAU mode, line 2/);
    await press("ArrowRight");
    assert.equal(await instant(), expected);
  }
  assert.match(await text("#processor"), /has stopped/);
  assert.equal(await text("#source [aria-current]"), ".;");
  for (const expected of [92, 88, 84]) {
    await page.click("#back");
    assert.equal(await instant(), expected);
  }
  await press("PageUp");
  assert.equal(await text("#time"), "Instant 68, moment 4 + 4/16");
});

pageTest("tells a message's story", protocol("shift", "x=abc"), async ({ page, press, text }) => {
  await press("n", "n");
  assert.deepEqual(await Promise.all(["#type", "#value", "#from", "#to"].map(text)), [
    "push",
    "a",
    "cell 1 of x, instant 16",
    "cell 2 of x, instant 32",
  ]);
  assert.equal(await text("#handler-place"), "tests/trace/data/shift.smau:5");
  assert.match(await text("#handler"), /rv != ChrEmpty\n.*NextCell.*\n +rv = symbol$/);
  assert.deepEqual(await changed(page), ["rv\tb\ta"]);
  await press("n", "n");
  assert.deepEqual(await changed(page), ["rv\t⊖\tc"], "a write after a wait");
  await page.click("#effects button");
  assert.equal(await text("#from"), "cell 4 of x, instant 80");
  assert.equal(await text("#channel"), "shadow");

  const { last } = await pixels(page, ORANGE);
  await page.mouse.move(last.x, last.y - 3);
  assert.equal(await text("#tip"), "last");
  await page.mouse.click(last.x, last.y - 3);
  assert.equal(await text("#to"), "the processor, instant 96");
  assert.deepEqual(await changed(page), ["Kept\t⊖\tc"]);
});

pageTest("zooms and pans", protocol("shift", "x=abc"), async ({ page, press }) => {
  const width = ({ first, last }) => last.x - first.x;
  const start = await pixels(page, BLUE);
  await press("-");
  assert.ok(width(await pixels(page, BLUE)) < width(start) * 0.8);
  await press("0");
  assert.deepEqual(await pixels(page, BLUE), start);
  await page.mouse.move(start.first.x, start.first.y);
  await page.keyboard.down("Control");
  for (let turn = 0; turn < 3; turn++) await page.mouse.wheel(0, -100);
  await page.keyboard.up("Control");
  const near = await pixels(page, BLUE);
  assert.ok(width(near) > width(start) * 1.5);
  await page.mouse.move(900, 600);
  await page.mouse.down();
  await page.mouse.move(880, 600, { steps: 2 });
  await page.mouse.up();
  assert.equal((await pixels(page, BLUE)).first.x, near.first.x - 20);
});

pageTest("plays both ways", copy("Text=hi"), async ({ page, press, text, instant }) => {
  await press("Home");
  assert.match(await text("#processor"), /before the first command/);
  await page.selectOption("#speed", "1024");
  await page.click("#play");
  await page.waitForSelector("#processor:has-text('has stopped, command 2')");
  await page.waitForSelector("#play:text('Play')");
  await press("b");
  await page.waitForSelector("#time:text('Instant 0,')");
  assert.equal(await instant(), 0);
});

pageTest("opens on a conflict", protocol("race", "x=abcdefghij"), async (tools) => {
  const { page, text, instant } = tools;
  assert.equal(await instant(), 128);
  assert.match(await text(".error"), /^conflict at instant 128 in cell 8/);
  assert.deepEqual([await text("#type"), await text("#rivals")], ["walk", "run"]);
  assert.ok((await pixels(page, RED)).count > 50);
  // Both paths start at the processor's bar, the walker's above the runner's.
  for (const colour of [BLUE, ORANGE]) {
    const { first } = await pixels(page, colour);
    const around = { top: first.y - 8, bottom: first.y + 8, right: first.x + 8 };
    assert.ok((await pixels(page, GLOW, around)).count > 20);
  }
  await tools.press("Escape");
  await page.click("#legend button:has-text('run')");
  assert.equal((await pixels(page, BLUE)).count, 0);
  assert.ok((await pixels(page, ORANGE)).count > 0);
  await tools.press("m");
  assert.equal((await pixels(page, ORANGE)).count, 0);
});

pageTest(
  "follows a dark theme",
  protocol("shift", "x=abc"),
  async ({ page }) => {
    assert.ok((await pixels(page, DARK_BLUE)).count > 50);
    await page.emulateMedia({ colorScheme: "light" });
    // The browser tells the page of the change some frames later.
    for (let tries = 0; tries < 100; tries++) {
      if ((await pixels(page, BLUE)).count > 0) break;
    }
    assert.ok((await pixels(page, BLUE)).count > 50);
  },
  { colorScheme: "dark" },
);

const painted = protocol("paint", `x=${"a".repeat(300)}`, "--trace-registers", "colour");
const bare = [...painted, "--trace-hide-messages"];
pageTest("colours a register's values", bare, async ({ page, press }) => {
  const key = () => page.locator("#values span").allInnerTexts();
  const colourOf = async (value) => {
    const patch = page.locator(`#values span:text-is("${value}") i`);
    return (await patch.evaluate((it) => it.style.background)).match(/\d+/g).join();
  };
  assert.deepEqual(await key(), ["⊖", "0", "1", "2", "3", "4", "5", "6"]);
  // Each cell is painted a moment after the one before it, so the colours begin in their order.
  const starts = [];
  for (let value = 0; value < 7; value++) {
    const { count, first } = await pixels(page, await colourOf(value));
    assert.ok(count > 10_000);
    starts.push(first.x);
  }
  assert.ok(starts.every((x, value) => value === 0 || x > starts[value - 1]));

  // Under messages the colours are pale.
  await press("m");
  assert.equal(await page.isChecked("#hide-messages"), false);
  assert.equal((await pixels(page, await colourOf(1))).count, 0);
  await page.click("#hide-messages");
  await page.selectOption("#coloured", "rv");
  assert.deepEqual(await key(), ["⊖", "a"]);
  assert.ok((await pixels(page, await colourOf("a"))).count > 100_000);
});

const hostile = join(folder, "hostile.txt");
writeFileSync(hostile, '\0\n"</script>');
pageTest("keeps text as text", protocol("markup", "--file", `x=${hostile}`), async (tools) => {
  const { page, press, text } = tools;
  assert.match(await page.title(), /markup\.hsi/);
  assert.match(await text("#source"), /<\/script><script>document.title = "broken"/);
  assert.match(await text(".error"), /<\/script><img src=x>/);
  await press("Home");
  for (const value of ["<", "\\0", "\\n", '"', "<"]) {
    await press("n");
    assert.deepEqual([await text("#type"), await text("#value")], ['<b>"&</script> $end', value]);
  }
  assert.equal(await page.locator("img, b").count(), 0);
});

const late = ["--start-instant", String(2n ** 62n), "--trace-cells", "2..3"];
pageTest("counts exactly in a window", protocol("shift", "x=abc", ...late), async (tools) => {
  await tools.press("n");
  assert.equal(await tools.text("#from"), `cell 1 of x, instant ${2n ** 62n + 16n}`);
});

pageTest("opens with nothing to show", copy("Text=a", "--trace-moments", "9999.."), async (it) => {
  await it.press("n", "ArrowRight", "+", "0", "End", " ");
  await pixels(it.page, BLUE);
  assert.match(await it.text(".notice"), /holds no message/);
});

const large = copy(`Text=${"x".repeat(600)}`);
pageTest("shows a full trace, and its cut", large, async ({ page, press, text }) => {
  assert.match(await text(".notice"), /cut before instant \d+.* 250000 messages/);
  await press("0");
  assert.ok((await pixels(page, ORANGE)).count > 10_000);
  await press("End", "p");
  const lines = readFileSync(trace(large, "jsonl"), "utf8").trimEnd().split("\n");
  const { cell, ray, instant } = JSON.parse(lines.at(-2));
  const place = ray === null ? "the processor" : `cell ${cell} of ${ray}`;
  assert.equal(await text("#to"), `${place}, instant ${instant}`);
});
