// What the cells hold: a colour for the first register, a strip for each other one that is set, and
// a value where it changes.

import { MONOSPACE, writeWithHalo } from "./dom.js";
import { changes, data, registerAt, valueText } from "./trace.js";
import { eachCell, headerHeight, instantAt, view, yOf } from "./view.js";

/** @typedef {import("./types").Brush} Brush */

/** The height of a line of symbols. */
const LINE = 10;
/** More would be a grey fog, and slow. */
const MOST_LABELS = 800;

/**
 * `rv` is bold and `sv` italic.
 * @param {number} register
 */
export function fontOf(register) {
  return `${["bold 12px", "italic 11px"][register] ?? "9px"} ${MONOSPACE}`;
}

/** By register: the colour of each of its values. */
export const colourOf = data.registers.map((register) => new Map(register.colourOf));

function hasRoomForSymbols() {
  return view.column >= 16 && view.instant >= 0.6;
}

/** The colours are paler the more is drawn over them. */
export function tint() {
  if (!view.hidesMessages) return data.tints[0];
  return data.tints[hasRoomForSymbols() ? 1 : 2];
}

/**
 * Calls `visit` with a box for each stretch of time in which a cell's register has one colour.
 * @param {number} register
 * @param {(colour: number, left: number, top: number, width: number, height: number) => void} visit
 */
function eachSpan(register, visit) {
  const step = Math.ceil(2 / view.column);
  const width = step * view.column - (view.column >= 8 ? 1 : 0);
  const [top, bottom] = [headerHeight(), Math.min(view.height, yOf(data.last + 8))];
  eachCell(step, (lane, column, x) => {
    const { value, life, next } = registerAt(lane, column, register, instantAt(top));
    const left = Math.round(x - width / 2);
    const across = Math.round(x + width / 2) - left;
    let [colour, since] = [colourOf[register].get(value) ?? 0, top];
    for (let index = next; index < life.length; index++) {
      const later = colourOf[register].get(changes.value[life[index]]) ?? 0;
      if (later === colour) continue;
      const y = Math.round(yOf(changes.instant[life[index]]));
      if (y > bottom) break;
      if (colour > 0 && y > since) visit(colour, left, since, across, y - since);
      [colour, since] = [later, y];
    }
    if (colour > 0 && bottom > since) visit(colour, left, since, across, bottom - since);
  });
}

/** @param {Brush} brush */
export function shadeCells({ pen, shade }) {
  const [coloured, ...others] = view.registers;
  if (coloured === undefined) return;
  // Setting a colour costs more than filling a box, so the boxes are sorted by colour first.
  const { colours } = data.registers[coloured];
  const boxes = colours.map(() => /** @type {number[]} */ ([]));
  eachSpan(coloured, (colour, x, y, width, height) => boxes[colour].push(x, y, width, height));
  pen.globalAlpha = tint();
  boxes.forEach((list, colour) => {
    pen.fillStyle = colours[colour];
    for (let at = 0; at < list.length; at += 4) {
      pen.fillRect(list[at], list[at + 1], list[at + 2], list[at + 3]);
    }
  });
  const part = Math.min(data.strip[0], 1 / view.registers.length);
  Object.assign(pen, { fillStyle: shade, globalAlpha: data.strip[1] });
  others.forEach((register, place) => {
    eachSpan(register, (_, x, y, width, height) => {
      pen.fillRect(x + width * (1 - (place + 1) * part), y, width * part, height);
    });
  });
  pen.globalAlpha = 1;
}

/** @param {Brush} brush */
export function spellCells(brush) {
  const { pen, text } = brush;
  if (!hasRoomForSymbols()) return;
  const [first, last] = [instantAt(headerHeight() - LINE), instantAt(view.height)];
  /** @type {{change: number, x: number, y: number}[]} */
  const labels = [];
  eachCell(1, (lane, column, x) => {
    const inSight = view.registers.flatMap((register) => {
      const { life, next } = registerAt(lane, column, register, first);
      return life.slice(next, registerAt(lane, column, register, last).next);
    });
    let free = 0;
    for (const change of inSight.sort((a, b) => a - b)) {
      const y = yOf(changes.instant[change]);
      // A label gives way to the one before by two lines at most, and is otherwise left out.
      if (free > y + 2 * LINE) continue;
      free = Math.max(free, y + 3) + LINE;
      labels.push({ change, x, y: free });
    }
  });
  if (labels.length > MOST_LABELS) return;
  pen.fillStyle = text;
  pen.textAlign = "center";
  for (const register of view.registers) {
    const isShort = register < 2;
    // A value cannot be read exactly from a ramp, so there the label leaves out the name to fit.
    const isOnRamp = register === view.registers[0] && data.registers[register].isRamp;
    const name = isShort || isOnRamp ? "" : `${data.registers[register].name}=`;
    pen.font = fontOf(register);
    for (const { change, x, y } of labels) {
      if (changes.register[change] !== register) continue;
      const label = name + valueText(changes.value[change]);
      if (!isShort && label.length * 5.4 > view.column) continue;
      writeWithHalo(brush, label, isShort ? x - view.column * 0.27 : x, y);
    }
  }
}
