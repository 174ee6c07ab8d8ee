// What the cells hold: a shade while a register is set, and its symbol where it changes.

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

/** @param {Brush} brush */
export function shadeCells({ pen, shade }) {
  const step = Math.ceil(2 / view.column);
  const width = step * view.column - (view.column >= 8 ? 1 : 0);
  const [top, bottom] = [headerHeight(), Math.min(view.height, yOf(data.last + 8))];
  pen.fillStyle = shade;
  pen.globalAlpha = 0.11;
  for (const register of view.registers) {
    const { blank } = data.registers[register];
    eachCell(step, (lane, column, x) => {
      const { value, life, next } = registerAt(lane, column, register, instantAt(top));
      const left = Math.round(x - width / 2);
      const across = Math.round(x + width / 2) - left;
      let [isSet, since] = [value !== blank, top];
      for (let index = next; index < life.length; index++) {
        if ((changes.value[life[index]] !== blank) === isSet) continue;
        const y = Math.round(yOf(changes.instant[life[index]]));
        if (y > bottom) break;
        if (isSet && y > since) pen.fillRect(left, since, across, y - since);
        [isSet, since] = [!isSet, y];
      }
      if (isSet && bottom > since) pen.fillRect(left, since, across, bottom - since);
    });
  }
  pen.globalAlpha = 1;
}

/** @param {Brush} brush */
export function spellCells(brush) {
  const { pen, text } = brush;
  if (view.column < 16 || view.instant < 0.6) return;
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
    const name = isShort ? "" : `${data.registers[register].name}=`;
    pen.font = fontOf(register);
    for (const { change, x, y } of labels) {
      if (changes.register[change] !== register) continue;
      const label = name + valueText(changes.value[change]);
      if (!isShort && label.length * 5.4 > view.column) continue;
      writeWithHalo(brush, label, isShort ? x - view.column * 0.27 : x, y);
    }
  }
}
