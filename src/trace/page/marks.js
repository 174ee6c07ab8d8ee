// What draws the eye: lit paths, the cursor, the picked message and the fault.

import { MOST_LINES, strokeMessage } from "./messages.js";
import { data, messages, NONE, pathTo } from "./trace.js";
import { AXIS, instantAt, PROCESSOR, view, xDue, xOf, xSent, yOf } from "./view.js";

/** @typedef {import("./types").Brush} Brush */

/**
 * Lights the paths that led to the fault and to the picked message.
 * @param {Brush} brush
 */
export function lightPaths({ pen, glow }) {
  if (view.hidesMessages) return;
  const ends = view.picked === NONE ? [] : [view.picked];
  const [first, last] = [instantAt(0), instantAt(view.height)];
  const lit = ends.concat(data.fault?.culprits ?? []).flatMap(pathTo);
  const inSight = lit.filter((it) => messages.due[it] >= first && messages.sent[it] <= last);
  const step = Math.ceil(inSight.length / MOST_LINES);
  Object.assign(pen, { strokeStyle: glow, lineWidth: 11, lineCap: "round" });
  for (let index = 0; index < inSight.length; index += step) strokeMessage(pen, inSight[index]);
  pen.lineCap = "butt";
}

/**
 * The cursor's line, with a bead where each message is at that time; the pick; and the fault.
 * @param {Brush} brush
 * @param {Int32Array} shown
 */
export function drawMarks({ pen, text, fault, types }, shown) {
  const y = yOf(view.cursor);
  pen.fillStyle = text;
  pen.fillRect(AXIS + 4, Math.round(y), view.width, 1);
  /** @type {(x: number, y: number, radius: number) => void} */
  const ring = (x, y, radius) => {
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.stroke();
  };
  Object.assign(pen, { strokeStyle: text, lineWidth: 1.5 });
  for (const message of view.column < 8 ? [] : shown.subarray(0, MOST_LINES)) {
    const [sent, due] = [messages.sent[message], messages.due[message]];
    if (view.cursor <= sent || view.cursor >= due) continue;
    const part = (view.cursor - sent) / (due - sent);
    ring(xSent(message) * (1 - part) + xDue(message) * part, y, 3);
    pen.fillStyle = types[messages.type[message]];
    pen.fill();
  }
  if (view.picked !== NONE) {
    pen.lineWidth = 2.5;
    strokeMessage(pen, view.picked);
    ring(xDue(view.picked), yOf(messages.due[view.picked]), 7);
  }
  if (data.fault) {
    const { lane, column, shadow, culprits, instant } = data.fault;
    const places = lane === NONE ? [PROCESSOR, ...culprits.map(xDue)] : [xOf(lane, column, shadow)];
    Object.assign(pen, { strokeStyle: fault, lineWidth: 3 });
    for (const x of places) ring(x, yOf(instant), 12);
  }
}
