// The messages: which are in sight, and their lines, heads and values.

import { MONOSPACE, writeWithHalo } from "./dom.js";
import { rasterise } from "./raster.js";
import { countUpTo, DELIVERED, data, messages, NONE } from "./trace.js";
import { clamp, GUTTER, headerHeight, instantAt, view, xDue, xSent, yOf } from "./view.js";

/** @typedef {import("./types").Brush} Brush */

/** Beyond this many, a canvas takes too long over smooth lines. */
export const MOST_LINES = 2000;
const HEADS = data.heads.map((outline) => new Path2D(outline));
const sight = new Int32Array(messages.due.length);

/** The messages that may be in sight. The array is good until the next call. */
export function messagesInSight() {
  if (view.hidesMessages) return sight.subarray(0, 0);
  const [first, last] = [instantAt(headerHeight()), instantAt(view.height)];
  const [left, right] = [view.left - 1.5, view.left + (view.width - GUTTER) / view.column + 1.5];
  const end = countUpTo(messages.due, last + data.longestFlight);
  let count = 0;
  for (let message = countUpTo(messages.due, first); message < end; message++) {
    const lane = messages.lane[message];
    const place = lane === NONE ? left : view.starts[lane] + messages.to[message];
    const isChosen = view.only === NONE || view.only === messages.type[message];
    if (isChosen && place >= left && place <= right && messages.sent[message] <= last) {
      sight[count++] = message;
    }
  }
  return sight.subarray(0, count);
}

/**
 * The message that passes nearest to a point, if any is near.
 * @param {number} x
 * @param {number} y
 */
export function messageNear(x, y) {
  let [nearest, least] = [NONE, 9];
  for (const message of messagesInSight()) {
    if ((messages.lane[message] === NONE) !== x < GUTTER) continue;
    const [left, top] = [xSent(message), yOf(messages.sent[message])];
    const [across, down] = [xDue(message) - left, yOf(messages.due[message]) - top];
    const along = ((x - left) * across + (y - top) * down) / (across ** 2 + down ** 2 || 1);
    // Where one message ends and the next begins, the head is the first one's.
    const part = clamp(along, 0.2, 1);
    const distance = Math.hypot(left + part * across - x, top + part * down - y);
    if (distance < least) [nearest, least] = [message, distance];
  }
  return nearest;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number} type
 * @param {{x: number, y: number, radius: number}} place
 */
export function drawHead(pen, type, { x, y, radius }) {
  pen.save();
  pen.transform(radius, 0, 0, radius, x, y);
  pen.fill(HEADS[type % HEADS.length]);
  pen.restore();
}

/**
 * @param {Brush} brush
 * @param {Int32Array} shown
 */
export function drawMessages(brush, shown) {
  if (shown.length > MOST_LINES) {
    rasterise(brush, shown);
    return;
  }
  const { pen, types } = brush;
  const room = Math.min(view.column, view.instant * 16);
  const radius = clamp(room / 6, 1.8, 4);
  pen.lineWidth = room < 10 ? 1 : radius / 2;
  for (const message of shown) {
    pen.strokeStyle = types[messages.type[message]];
    pen.setLineDash(messages.shadow[message] ? [5, 3] : []);
    strokeMessage(pen, message);
  }
  pen.setLineDash([]);
  for (const message of room < 6 ? [] : shown) {
    if (messages.fate[message] !== DELIVERED) continue;
    pen.fillStyle = types[messages.type[message]];
    const place = { x: xDue(message), y: yOf(messages.due[message]), radius };
    drawHead(pen, messages.type[message], place);
  }
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number} message
 */
export function strokeMessage(pen, message) {
  pen.beginPath();
  pen.moveTo(xSent(message), yOf(messages.sent[message]));
  pen.lineTo(xDue(message), yOf(messages.due[message]));
  pen.stroke();
}

/**
 * Writes each value above its message, where there is room.
 * @param {Brush} brush
 * @param {Int32Array} shown
 */
export function spellMessages(brush, shown) {
  if (view.column < 20 || view.instant < 1 || shown.length > MOST_LINES / 2) return;
  Object.assign(brush.pen, { font: `11px ${MONOSPACE}`, textAlign: "center" });
  for (const message of shown) {
    const value = data.values[messages.value[message]];
    // What moves inward soon shows in a register, and would crowd the rest.
    const isCrowded = messages.to[message] < messages.from[message] && view.instant < 4;
    if (value === "" || isCrowded || messages.lane[message] === NONE) continue;
    // Short of halfway, since the next cell's own symbols stand there.
    const x = 0.7 * xSent(message) + 0.3 * xDue(message);
    const y = yOf(0.7 * messages.sent[message] + 0.3 * messages.due[message]);
    brush.pen.fillStyle = brush.types[messages.type[message]];
    writeWithHalo(brush, value, x + 3, y - 4);
  }
}
