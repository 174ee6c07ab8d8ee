// The trace, and questions about it.

/** @type {import("./types").Data} */
export const data = JSON.parse(document.getElementById("data")?.textContent ?? "");
export const { messages, changes, phases, lanes } = data;

export const MOMENT = 16;
export const NONE = -1;
export const DELIVERED = 0;
export const RETIRED = 1;

/**
 * The first index from `low` to `high` that `isBefore` does not hold for.
 * @param {number} low
 * @param {number} high
 * @param {(index: number) => boolean} isBefore
 */
export function partition(low, high, isBefore) {
  let [from, to] = [low, high];
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (isBefore(middle)) from = middle + 1;
    else to = middle;
  }
  return from;
}

/**
 * @param {number[]} sorted
 * @param {number} instant
 */
export function countUpTo(sorted, instant) {
  return partition(0, sorted.length, (index) => sorted[index] <= instant);
}

/** @param {number} instant */
export function phaseAt(instant) {
  return Math.max(0, countUpTo(phases.instant, instant) - 1);
}

/**
 * The nearest instant in that direction in which something happens, or else the trace's edge.
 * @param {number} instant
 * @param {1 | -1} direction
 */
export function eventfulInstant(instant, direction) {
  const lists = [messages.due, changes.instant, phases.instant, [data.fault?.instant ?? data.last]];
  return direction > 0
    ? Math.min(...lists.map((list) => list[countUpTo(list, instant)] ?? data.last))
    : Math.max(...lists.map((list) => list[countUpTo(list, instant - 1) - 1] ?? data.first));
}

/** @param {number} lane */
export function cellCount(lane) {
  return lanes[lane].cells.length / data.registers.length;
}

/**
 * @param {number} lane
 * @param {number} column
 */
export function isProcessor(lane, column) {
  return column === 0 && (lane === NONE || lanes[lane].first === 1);
}

/**
 * A message and its causes, back to the one that the processor sent.
 * @param {number} last
 */
export function pathTo(last) {
  const path = [];
  for (let message = last; message !== NONE; message = messages.cause[message]) {
    path.push(message);
    if (isProcessor(messages.lane[message], messages.from[message])) break;
  }
  return path;
}

/** @type {Map<number, number[]>[]} By lane: the changes to each register of each cell. */
const lives = lanes.map(() => new Map());
changes.lane.forEach((lane, change) => {
  const key = changes.column[change] * data.registers.length + changes.register[change];
  const life = lives[lane].get(key);
  if (life) life.push(change);
  else lives[lane].set(key, [change]);
});

/**
 * What a register holds at the end of `instant`, and its changes, of which `next` is the first
 * that is later.
 * @param {number} lane
 * @param {number} column
 * @param {number} register
 * @param {number} instant
 */
export function registerAt(lane, column, register, instant) {
  const key = column * data.registers.length + register;
  const life = lives[lane].get(key) ?? [];
  const next = partition(0, life.length, (index) => changes.instant[life[index]] <= instant);
  const value =
    next > 0 ? changes.value[life[next - 1]] : lanes[lane].cells[key - data.registers.length];
  return { value, life, next };
}

/** @param {number} value */
export function valueText(value) {
  return data.values[value] || "⊖";
}

/** @param {number} instant */
export function instantText(instant) {
  return String(BigInt(data.origin) + BigInt(instant));
}

/**
 * Such as `12 + 4/16`.
 * @param {number} instant
 */
export function momentText(instant) {
  const whole = BigInt(instantText(instant)) / BigInt(MOMENT);
  const part = instant & (MOMENT - 1);
  return part === 0 ? String(whole) : `${whole} + ${part}/${MOMENT}`;
}
