// What is in sight, and where.

import { cellCount, data, lanes, MOMENT, messages, NONE } from "./trace.js";

/** The right edge of the numbers of moments, and the middle of the processor's bar. */
export const AXIS = 64;
export const PROCESSOR = AXIS + Math.min(170, Math.max(64, innerWidth / 8));
/** The left edge of the lanes. */
export const GUTTER = PROCESSOR + 18;
export const ROW = 16;
const PADDING = 14;

export const view = {
  width: 1,
  height: 1,
  /** The width of a column, and the height of an instant. */
  column: 32,
  instant: 2,
  /** The column and the instant at the diagram's top left corner. */
  left: 0,
  top: 0,
  /** Between two instants while playing. */
  cursor: data.first,
  picked: NONE,
  /** The one message type to show. */
  only: NONE,
  /** @type {number[]} Where each lane's column 0 stands, in columns. NaN if it is hidden. */
  starts: [],
  columns: 1,
  hidesMessages: data.hidesMessages,
  /** The registers that are shown. The first has the colours. */
  registers: data.shownRegisters,
};

/** @param {(lane: number) => boolean} isShown */
export function arrange(isShown) {
  view.columns = 0;
  view.starts = lanes.map((_, lane) => {
    if (!isShown(lane)) return Number.NaN;
    const start = view.columns + 1;
    view.columns += cellCount(lane) + 2;
    return start;
  });
  view.columns += 1;
}

/** The bottom of the rows of names, numbers and registers. */
export function headerHeight() {
  return (2 + view.registers.length) * ROW + 10;
}

/**
 * @param {number} lane
 * @param {number} column
 */
export function xOf(lane, column, shadow = 0) {
  const place = view.starts[lane] + column + shadow * data.shadowOffset;
  return GUTTER + (place - view.left) * view.column;
}

/** @param {number} instant */
export function yOf(instant) {
  return headerHeight() + PADDING + (instant - view.top) * view.instant;
}

/** @param {number} y */
export function instantAt(y) {
  return view.top + (y - yOf(view.top)) / view.instant;
}

/** @param {number} message */
export function xSent(message) {
  const lane = messages.lane[message];
  if (lane === NONE) return PROCESSOR + 14;
  return xOf(lane, messages.from[message], messages.fromShadow[message]);
}

/** @param {number} message */
export function xDue(message) {
  const [lane, to] = [messages.lane[message], messages.to[message]];
  if (lane === NONE) return PROCESSOR;
  return xOf(lane, to, to > 0 || lanes[lane].first > 1 ? messages.shadow[message] : 0);
}

/**
 * Calls `visit` for the cells in sight: every `step`-th, counted so that they stay while panning.
 * @param {number} step
 * @param {(lane: number, column: number, x: number) => void} visit
 */
export function eachCell(step, visit) {
  view.starts.forEach((start, lane) => {
    const { first } = lanes[lane];
    const from = Math.max(1, Math.floor(view.left - start));
    const to = Math.min(cellCount(lane), from + (view.width - GUTTER) / view.column + 2);
    const skipped = (step - ((first + from - 1) % step)) % step;
    for (let column = from + skipped; column <= to; column += step) {
      const x = xOf(lane, column);
      if (x > view.width + view.column) break;
      visit(lane, column, x);
    }
  });
}

/** The size of the part that moves. */
function room() {
  const down = view.height - headerHeight() - 2 * PADDING;
  return { across: Math.max(1, view.width - GUTTER), down: Math.max(1, down) };
}

/** The scales at which the whole trace is in sight. */
export function wholeScales() {
  const { across, down } = room();
  const column = Math.min(56, across / view.columns);
  return { column, instant: Math.min(5, down / (data.last - data.first + MOMENT / 2)) };
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
export function clamp(value, least, most) {
  return Math.max(least, Math.min(most, value));
}

/**
 * Moves the view by pixels, as far as leaves some of the trace in sight.
 * @param {number} right
 * @param {number} down
 */
export function pan(right, down) {
  const columns = room().across / view.column;
  const instants = room().down / view.instant;
  view.left = clamp(view.left + right / view.column, 0, view.columns - columns * 0.5);
  view.top = clamp(view.top + down / view.instant, data.first, data.last - instants * 0.7);
}

/**
 * Scales each axis about a point that stays where it is.
 * @param {number} across
 * @param {number} down
 */
export function zoom(across, down, x = GUTTER, y = clamp(yOf(view.cursor), 0, view.height)) {
  const [column, instant] = [view.left + (x - GUTTER) / view.column, instantAt(y)];
  const least = wholeScales();
  view.column = clamp(view.column * across, Math.min(least.column, 24), 200);
  view.instant = clamp(view.instant * down, Math.min(least.instant, 1), 40);
  view.left = column - (x - GUTTER) / view.column;
  pan(0, yOf(instant) - y);
}

export function fit() {
  Object.assign(view, wholeScales(), { left: 0, top: data.first });
}

/**
 * Pans no more than it takes to bring an instant, and a place if one is given, well into sight.
 * @param {number} instant
 */
export function reveal(instant, x = Number.NaN) {
  const [y, top, { across, down }] = [yOf(instant), yOf(view.top), room()];
  const isInSight = !(x < GUTTER + 8 || x > view.width - 8);
  const right = isInSight ? 0 : x - (GUTTER + across / 2);
  const end = yOf(data.last) - (top + down);
  const below = Math.max(0, Math.min(end, y - (top + down * 0.75)));
  pan(right, below + Math.min(0, y - (top + down * 0.15)));
}

/**
 * The first of 1, 2, 5, 10, 20 and so on that is at least `least`.
 * @param {number} least
 */
export function roundStep(least) {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(least)));
  return ([1, 2, 5].find((digit) => digit * power >= least) ?? 10) * power;
}
