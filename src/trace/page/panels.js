// The panels around the diagram: notices, the processor and its source, and the choices.

import { tint } from "./cells.js";
import { byId, element, penOf } from "./dom.js";
import { drawHead } from "./messages.js";
import {
  changes,
  data,
  instantText,
  lanes,
  messages,
  momentText,
  NONE,
  phaseAt,
  phases,
} from "./trace.js";
import { arrange, pan, view } from "./view.js";

/** A longer source is shown in part, around the current line. */
const MOST_SOURCE_LINES = 1000;

export function showNotices() {
  byId("name", HTMLElement).textContent = data.name;
  byId("to-fault", HTMLElement).hidden = data.fault === null;
  byId("notices", HTMLElement).replaceChildren(
    ...(data.error === null ? [] : [element("p", { className: "notice error" }, data.error)]),
    ...data.warnings.map((warning) => element("p", { className: "notice" }, `Note: ${warning}.`)),
  );
}

/** @param {() => void} redraw */
export function showChoices(redraw) {
  /** @type {(id: string, name: string, checked: boolean, change: () => void) => HTMLInputElement} */
  const choice = (id, name, checked, change) => {
    const box = element("input", { type: "checkbox", checked });
    box.addEventListener("change", () => {
      change();
      pan(0, 0);
      redraw();
    });
    byId(id, HTMLElement).append(element("label", {}, box, name));
    return box;
  };
  /** @type {HTMLInputElement[]} */
  const rays = lanes.map(({ name }) =>
    choice("rays", name, true, () => arrange((lane) => rays[lane].checked)),
  );
  const changing = new Set(changes.register);
  const coloured = byId("coloured", HTMLSelectElement);
  const takeRegisters = () => {
    const checked = registers.flatMap((box, index) => (box.checked ? [index] : []));
    const first = checked.includes(coloured.selectedIndex) ? coloured.selectedIndex : checked[0];
    view.registers = checked.sort((a, b) => Number(b === first) - Number(a === first));
    showKey();
  };
  /** @type {HTMLInputElement[]} */
  const registers = data.registers.map(({ name }, register) => {
    const label = changing.has(register) ? name : `${name} (steady)`;
    return choice("registers", label, view.registers.includes(register), takeRegisters);
  });
  coloured.append(...data.registers.map(({ name }) => element("option", {}, name)));
  coloured.addEventListener("change", () => {
    const box = registers[coloured.selectedIndex];
    box.checked = true;
    box.dispatchEvent(new Event("change"));
  });
  showKey();
  byId("hide-messages", HTMLInputElement).checked = view.hidesMessages;
}

/** The colours of the first register's values. */
function showKey() {
  byId("coloured", HTMLSelectElement).selectedIndex = view.registers[0] ?? NONE;
  const register = data.registers[view.registers[0]];
  const swatches = (register?.key ?? []).map(([colour, label]) => {
    const patch = element("i", { className: colour === 0 ? "blank" : "painted" });
    if (colour > 0) patch.style.background = register.colours[colour];
    return element("span", {}, patch, label);
  });
  const more = register?.isKeyWhole === false ? ["and shades between"] : [];
  byId("values", HTMLElement).replaceChildren(...swatches, ...more);
}

export function toggleMessages() {
  view.hidesMessages = !view.hidesMessages;
  byId("hide-messages", HTMLInputElement).checked = view.hidesMessages;
}

/** Keeps the key as pale as the diagram. */
export function tintKey() {
  byId("values", HTMLElement).style.setProperty("--tint", String(tint()));
}

/**
 * @param {string[]} colours
 * @param {() => void} redraw
 */
export function showLegend(colours, redraw) {
  const markChosen = () => {
    buttons.forEach((button, type) => {
      button.ariaPressed = String(type === view.only);
    });
  };
  const buttons = data.types.map(({ name, count }, type) => {
    const sample = element("canvas", { width: 64, height: 28 });
    const pen = Object.assign(penOf(sample), { fillStyle: colours[type] });
    pen.fillRect(0, 12, 52, 4);
    drawHead(pen, type, { x: 52, y: 14, radius: 8 });
    const onclick = () => {
      view.only = view.only === type ? NONE : type;
      markChosen();
      redraw();
    };
    const tally = element("small", {}, count.toLocaleString("en"));
    return element("button", { onclick }, sample, element("span", {}, name), tally);
  });
  markChosen();
  byId("legend", HTMLElement).replaceChildren(...buttons);
}

/**
 * Colours repeat, so the legend fades the types that are out of sight.
 * @param {Int32Array} shown
 */
export function dimLegend(shown) {
  const isInSight = new Uint8Array(data.types.length);
  for (let index = 0; index < shown.length; index++) isInSight[messages.type[shown[index]]] = 1;
  [...byId("legend", HTMLElement).children].forEach((button, type) => {
    button.classList.toggle("away", !isInSight[type]);
  });
}

let shownInstant = Number.NaN;
let shownLine = Number.NaN;
let shownFrom = Number.NaN;

/** Shows the cursor's time, and what the processor is doing then. */
export function showPresent() {
  const instant = Math.floor(view.cursor);
  if (instant === shownInstant) return;
  shownInstant = instant;
  byId("time", HTMLElement).textContent =
    `Instant ${instantText(instant)}, moment ${momentText(instant)}`;
  byId("slider", HTMLInputElement).valueAsNumber = instant;
  const phase = phaseAt(instant);
  const [command, line] = [phases.command[phase], phases.line[phase]];
  /** @type {Record<string, string>} */
  const modes = { SI: "is in SI mode", SMAU: "is in SMAU mode", stopped: "has stopped" };
  const parts = [`The processor ${modes[data.values[phases.mode[phase]]]}`];
  if (command > 0) parts.push(`command ${command}`);
  parts.push(line === NONE ? "before the first command" : `line ${line}`);
  byId("processor", HTMLElement).textContent = `${parts.join(", ")}.`;
  if (line !== shownLine) showSource(line);
}

/** @param {number} line */
function showSource(line) {
  const panel = byId("source", HTMLElement);
  const half = MOST_SOURCE_LINES / 2;
  const from = Math.max(0, Math.round(line / half) - 1) * half;
  if (from !== shownFrom) {
    const rows = data.source.slice(from, from + MOST_SOURCE_LINES).map((text, index) => {
      const row = element("div", {}, text);
      row.dataset.line = String(from + index + 1);
      return row;
    });
    panel.replaceChildren(...rows);
  }
  [shownLine, shownFrom] = [line, from];
  panel.querySelector("[aria-current]")?.removeAttribute("aria-current");
  const row = panel.children[line - from - 1];
  if (row instanceof HTMLElement) {
    row.ariaCurrent = "true";
    panel.scrollTop = row.offsetTop - (panel.clientHeight - row.offsetHeight) / 2;
  }
}
