// The messages: drawn as lines while they are few, and straight into pixels when they are many.

import { penOf } from "./dom.js";
import { countUpTo, DELIVERED, data, messages, NONE, pathTo } from "./trace.js";
import {
  clamp,
  GUTTER,
  headerHeight,
  instantAt,
  PROCESSOR,
  view,
  xDue,
  xOf,
  xSent,
  yOf,
} from "./view.js";

/** @typedef {import("./types").Brush} Brush */

/** Beyond this many, a canvas takes too long over smooth lines. */
const MOST_LINES = 3000;
const HEADS = data.heads.map((outline) => new Path2D(outline));
const sight = new Int32Array(messages.due.length);
const raster = document.createElement("canvas");

/** The messages that may be in sight. The array is good until the next call. */
export function messagesInSight() {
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
 * Lights the paths that led to the fault and to the picked message.
 * @param {Brush} brush
 */
export function lightPaths({ pen, glow }) {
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
  pen.fillRect(0, Math.round(y), view.width, 1);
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

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number} message
 */
function strokeMessage(pen, message) {
  pen.beginPath();
  pen.moveTo(xSent(message), yOf(messages.sent[message]));
  pen.lineTo(xDue(message), yOf(messages.due[message]));
  pen.stroke();
}

/** @type {{image: ImageData, ranks: Uint16Array} | undefined} */
let buffers;

/**
 * A pixel takes the colour of the rarest type that crosses it, so that nothing rare is lost.
 * @param {Brush} brush
 * @param {Int32Array} shown
 */
function rasterise({ pen, types }, shown) {
  const { width, height } = view;
  if (buffers?.image.width !== width || buffers.image.height !== height) {
    buffers = { image: new ImageData(width, height), ranks: new Uint16Array(width * height) };
    Object.assign(raster, { width, height });
  }
  const { image, ranks } = buffers;
  const channels = types.flatMap((colour) =>
    [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16)).concat(255),
  );
  const colours = new Uint32Array(Uint8Array.from(channels).buffer);
  const pixels = new Uint32Array(image.data.buffer).fill(0);
  ranks.fill(0);
  const origin = yOf(0);
  for (let index = 0; index < shown.length; index++) {
    const message = shown[index];
    const type = messages.type[message];
    const left = xSent(message);
    const top = origin + messages.sent[message] * view.instant;
    const across = xDue(message) - left;
    const down = origin + messages.due[message] * view.instant - top;
    const steps = Math.ceil(Math.max(Math.abs(across), down, 1));
    const gaps = messages.shadow[message] * 2;
    for (let step = 0; step < steps; step++) {
      const x = (left + (across * step) / steps) | 0;
      const y = (top + (down * step) / steps) | 0;
      const pixel = y * width + x;
      if (x >= 0 && x < width && y >= 0 && y < height && !(step & gaps) && ranks[pixel] <= type) {
        ranks[pixel] = type;
        pixels[pixel] = colours[type];
      }
    }
  }
  penOf(raster).putImageData(image, 0, 0);
  pen.drawImage(raster, 0, 0);
}
