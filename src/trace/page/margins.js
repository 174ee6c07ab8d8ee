// What frames the diagram: time and the processor on the left, and the rays' present state on top.

import { colourOf, fontOf, tint } from "./cells.js";
import { MONOSPACE } from "./dom.js";
import { cellCount, data, lanes, MOMENT, phaseAt, phases, registerAt, valueText } from "./trace.js";
import {
  AXIS,
  eachCell,
  GUTTER,
  headerHeight,
  instantAt,
  PROCESSOR,
  ROW,
  roundStep,
  view,
  xOf,
  yOf,
} from "./view.js";

/** @typedef {import("./types").Brush} Brush */

const SANS = "system-ui, Helvetica, Arial, sans-serif";
/** @type {Record<string, number>} */
const MODE_OPACITY = { SI: 0.85, SMAU: 0.28, stopped: 0 };

/** The round moments in sight, each with its height. */
function ticks() {
  const step = BigInt(roundStep(30 / (view.instant * MOMENT)));
  const origin = BigInt(data.origin) / BigInt(MOMENT);
  const top = origin + BigInt(Math.max(0, Math.floor(instantAt(headerHeight()) / MOMENT)));
  const found = [];
  for (let moment = top - (top % step); ; moment += step) {
    const y = yOf(Number(moment - origin) * MOMENT);
    if (y > view.height) return found;
    found.push({ moment, y: Math.round(y) });
  }
}

/**
 * @param {Brush} brush
 * @param {number[]} places
 * @param {number} width
 */
function drawModes({ pen, faint }, places, width) {
  pen.fillStyle = faint;
  const bottom = Math.min(view.height, yOf(data.last + 8));
  // A phase thinner than a pixel is passed over.
  for (let y = headerHeight(); y < bottom; ) {
    const phase = phaseAt(instantAt(y + 0.5));
    const end = Math.min(bottom, yOf(phases.instant[phase + 1] ?? Number.POSITIVE_INFINITY));
    const height = Math.max(1, Math.round(end) - y);
    pen.globalAlpha = MODE_OPACITY[data.values[phases.mode[phase]]];
    for (const x of places) pen.fillRect(Math.round(x - width / 2), y, width, height);
    y += height;
  }
  pen.globalAlpha = 1;
}

/**
 * The rules of time, and the processor where it stands beside each ray.
 * @param {Brush} brush
 */
export function drawGround(brush) {
  brush.pen.fillStyle = brush.rule;
  for (const { y } of ticks()) brush.pen.fillRect(GUTTER, y, view.width, 1);
  const places = lanes.flatMap(({ first }, lane) => (first === 1 ? [xOf(lane, 0)] : []));
  const inSight = places.filter((x) => x > GUTTER && x < view.width);
  drawModes(brush, view.column < 3 ? [] : inSight, 4);
}

/** @param {Brush} brush */
export function drawGutter(brush) {
  const { pen } = brush;
  Object.assign(pen, { fillStyle: brush.paper });
  pen.fillRect(0, 0, GUTTER, view.height);
  Object.assign(pen, { fillStyle: brush.faint, font: `11px ${SANS}`, textAlign: "right" });
  for (const { moment, y } of ticks()) pen.fillText(String(moment), AXIS, y + 4, AXIS - 2);
  drawModes(brush, [PROCESSOR], 10);

  Object.assign(pen, { fillStyle: brush.text, font: `11px ${MONOSPACE}`, textAlign: "left" });
  const symbols = Math.floor((PROCESSOR - AXIS - 18) / pen.measureText("m").width);
  const bottom = Math.min(view.height, yOf(data.last) + 14);
  let [shown, free] = ["", 0];
  for (let y = headerHeight(); y < bottom; y += 2) {
    const phase = phaseAt(instantAt(y));
    const key = `${phases.line[phase]} ${phases.command[phase]}`;
    if (key === shown || y < free) continue;
    const line = [...(data.source[phases.line[phase] - 1] ?? "").trim().slice(0, 200)];
    const command = line.length > symbols ? [...line.slice(0, symbols - 1), "…"] : line;
    pen.fillText(command.join(""), AXIS + 10, y + 11);
    [shown, free] = [key, line.length > 0 ? y + 13 : y];
  }
}

/** @param {Brush} brush */
export function drawHeader(brush) {
  const { pen, paper, text, faint, rule, glow } = brush;
  const baseline = (/** @type {number} */ row) => (row + 1) * ROW + 2;
  const instant = Math.floor(view.cursor);
  pen.fillStyle = paper;
  pen.fillRect(0, 0, view.width, headerHeight());

  Object.assign(pen, { fillStyle: text, font: `bold 13px ${SANS}`, textAlign: "left" });
  lanes.forEach(({ name }, lane) => {
    const left = Math.max(GUTTER + 4, xOf(lane, 0) - 4);
    const room = xOf(lane, cellCount(lane) + 2) - left - 10;
    if (room > 10 && left < view.width) pen.fillText(name.slice(0, room / 5), left, ROW + 2, room);
  });
  Object.assign(pen, { fillStyle: faint, font: `10px ${SANS}`, textAlign: "center" });
  lanes.forEach(({ first }, lane) => {
    if (first === 1 && view.column >= 8) pen.fillText("P", xOf(lane, 0), baseline(1));
  });
  const highest = lanes.reduce((most, it, lane) => Math.max(most, it.first + cellCount(lane)), 1);
  eachCell(roundStep((String(highest).length * 6 + 6) / view.column), (lane, column, x) => {
    pen.fillText(String(lanes[lane].first + column - 1), x, baseline(1));
  });

  view.registers.forEach((register, index) => {
    const [y, step] = [baseline(index + 2), Math.ceil(2 / view.column)];
    const width = step * view.column - (view.column >= 8 ? 1 : 0);
    pen.font = register < 2 ? fontOf(register) : `11px ${MONOSPACE}`;
    eachCell(step, (lane, column, x) => {
      const { value, next } = registerAt(lane, column, register, instant);
      const isNew = registerAt(lane, column, register, instant - 1).next < next;
      const isSet = value !== data.registers[register].blank;
      if (index === 0 && isSet) {
        pen.fillStyle = data.registers[register].colours[colourOf[register].get(value) ?? 0];
        pen.globalAlpha = view.column >= 8 ? Math.min(tint(), data.tints[1]) : tint();
      } else {
        pen.fillStyle = isNew && index > 0 ? glow : rule;
        pen.globalAlpha = isSet || (isNew && index > 0) ? 1 : 0.3;
      }
      const left = Math.round(x - width / 2);
      pen.fillRect(left, y - ROW + 4, Math.round(x + width / 2) - left, ROW - 1);
      pen.globalAlpha = 1;
      pen.fillStyle = isSet ? text : faint;
      // The first row's ground is its colour, so there a change is underlined.
      if (isNew && index === 0) pen.fillRect(x - width / 2, y + 2, width, 1);
      if (view.column >= 8 && data.values[value]) pen.fillText(valueText(value), x, y, width);
    });
  });

  pen.fillStyle = paper;
  pen.fillRect(0, 0, GUTTER, headerHeight());
  Object.assign(pen, { fillStyle: faint, font: `11px ${SANS}`, textAlign: "right" });
  const names = view.registers.map((register) => `${data.registers[register].name} now`);
  ["ray", "cell", ...names].forEach((name, row) => {
    pen.fillText(name, GUTTER - 6, baseline(row));
  });
  pen.fillText("moment ↓", AXIS, headerHeight() - 8);
  Object.assign(pen, { fillStyle: text, font: `bold 13px ${SANS}`, textAlign: "left" });
  pen.fillText("processor (P)", 10, baseline(0), GUTTER - 44);
  pen.fillStyle = rule;
  pen.fillRect(0, headerHeight() - 1, view.width, 1);
  pen.fillRect(GUTTER, 0, 1, view.height);
}
