// Buttons, keys and the mouse.

import { byId } from "./dom.js";
import { messageNear } from "./messages.js";
import { toggleMessages } from "./panels.js";
import { diagram, goTo, pick, redraw, togglePlaying } from "./player.js";
import { countUpTo, data, eventfulInstant, MOMENT, messages, NONE } from "./trace.js";
import { clamp, fit, headerHeight, instantAt, pan, reveal, view, xOf, zoom } from "./view.js";

const ZOOM = 1.4;
const PAN = 80;
/** A press that moves fewer pixels is a click. */
const SLOP = 4;

/** @type {[button: string, keys: string[], act: () => void][]} */
const ACTIONS = [
  ["start", ["Home"], () => goTo(data.first)],
  ["end", ["End"], () => goTo(data.last)],
  ["back", ["ArrowLeft", "ArrowUp"], () => goTo(eventfulInstant(Math.ceil(view.cursor), -1))],
  ["forward", ["ArrowRight", "ArrowDown"], () => goTo(eventfulInstant(view.cursor, 1))],
  ["", ["PageUp"], () => goTo(view.cursor - MOMENT)],
  ["", ["PageDown"], () => goTo(view.cursor + MOMENT)],
  ["play", [" "], () => togglePlaying(1)],
  ["rewind", ["b"], () => togglePlaying(-1)],
  ["", [">"], () => changeSpeed(1)],
  ["", ["<"], () => changeSpeed(-1)],
  ["zoom-in", ["+", "="], () => zoom(ZOOM, ZOOM)],
  ["zoom-out", ["-"], () => zoom(1 / ZOOM, 1 / ZOOM)],
  ["", ["]"], () => zoom(1, ZOOM)],
  ["", ["["], () => zoom(1, 1 / ZOOM)],
  ["fit", ["0"], fit],
  ["", ["Shift+ArrowLeft"], () => pan(-PAN, 0)],
  ["", ["Shift+ArrowRight"], () => pan(PAN, 0)],
  ["", ["Shift+ArrowUp"], () => pan(0, -PAN)],
  ["", ["Shift+ArrowDown"], () => pan(0, PAN)],
  ["", ["n"], () => pickNeighbour(1)],
  ["", ["p"], () => pickNeighbour(-1)],
  ["", ["Escape"], () => pick(NONE)],
  ["hide-messages", ["m"], toggleMessages],
  ["to-fault", ["f"], goToFault],
];

export function goToFault() {
  if (!data.fault) return;
  const { instant, lane, column, culprits } = data.fault;
  pick(culprits[0] ?? NONE);
  goTo(instant);
  if (lane !== NONE) reveal(instant, xOf(lane, column));
}

/** @param {number} change */
function changeSpeed(change) {
  const speed = byId("speed", HTMLSelectElement);
  speed.selectedIndex = clamp(speed.selectedIndex + change, 0, speed.length - 1);
}

/**
 * Goes on from the picked message if the cursor is still there, and else from the cursor.
 * @param {1 | -1} step
 */
function pickNeighbour(step) {
  const isAtPick =
    view.picked !== NONE && Math.min(messages.due[view.picked], data.last) === view.cursor;
  const atCursor =
    step > 0 ? countUpTo(messages.due, view.cursor - 1) : countUpTo(messages.due, view.cursor) - 1;
  for (let next = isAtPick ? view.picked + step : atCursor; next in messages.due; next += step) {
    const isChosen = view.only === NONE || view.only === messages.type[next];
    if (isChosen && !Number.isNaN(view.starts[messages.lane[next]])) {
      pick(next);
      return;
    }
  }
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const { target, key } = event;
  // AltGr, which some layouts need for brackets, comes as Ctrl with Alt.
  if (event.metaKey || (event.ctrlKey !== event.altKey && !"[]".includes(key))) return;
  const isControl = target instanceof HTMLButtonElement || target instanceof HTMLInputElement;
  // A control that was reached by the keyboard keeps the keys that work it.
  if (key === " " && isControl && target.type !== "range") return;
  if (target instanceof HTMLSelectElement && key.length > 1) return;
  const shift = event.shiftKey ? "Shift+" : "";
  const name = key.length === 1 ? key.toLowerCase() : shift + key;
  const action = ACTIONS.find(([, keys]) => keys.includes(name));
  if (!action) return;
  event.preventDefault();
  nameMessage(NONE);
  action[2]();
  redraw();
}

/** @param {WheelEvent} event */
function onWheel(event) {
  event.preventDefault();
  nameMessage(NONE);
  const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
  const [across, down] = [event.deltaX * unit, event.deltaY * unit];
  const factor = Math.exp(clamp(-down, -30, 30) / 100);
  if (event.ctrlKey || event.metaKey) zoom(factor, factor, event.offsetX, event.offsetY);
  else if (event.altKey) zoom(1, factor, event.offsetX, event.offsetY);
  else if (event.shiftKey) pan(across || down, 0);
  else pan(across, down);
  redraw();
}

/**
 * Shows a message's type beside the pointer.
 * @param {number} message
 * @param {number} x
 * @param {number} y
 */
function nameMessage(message, x = 0, y = 0) {
  const tip = byId("tip", HTMLElement);
  tip.hidden = message === NONE || y < headerHeight();
  if (tip.hidden) return;
  tip.textContent = data.types[messages.type[message]].name;
  tip.style.translate = `${Math.min(x + 12, view.width - tip.offsetWidth)}px ${y - 28}px`;
}

function followPointer() {
  diagram.addEventListener("pointerleave", () => nameMessage(NONE));
  /** @type {{x: number, y: number, isDrag: boolean} | undefined} */
  let press;
  diagram.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !event.isPrimary) return;
    diagram.setPointerCapture(event.pointerId);
    press = { x: event.offsetX, y: event.offsetY, isDrag: false };
  });
  diagram.addEventListener("pointermove", ({ offsetX: x, offsetY: y, isPrimary }) => {
    nameMessage(press ? NONE : messageNear(x, y), x, y);
    if (!press || !isPrimary) return;
    if (!press.isDrag && Math.hypot(x - press.x, y - press.y) < SLOP) return;
    pan(press.x - x, press.y - y);
    press = { x, y, isDrag: true };
    redraw();
  });
  diagram.addEventListener("pointerup", ({ offsetX: x, offsetY: y }) => {
    if (press?.isDrag === false && y > headerHeight()) {
      pick(messageNear(x, y), false);
      if (view.picked === NONE) goTo(instantAt(y), false);
    }
  });
  diagram.addEventListener("lostpointercapture", () => {
    press = undefined;
  });
}

export function connectControls() {
  for (const [button, , act] of ACTIONS.filter(([button]) => button !== "")) {
    byId(button, HTMLElement).addEventListener("click", () => {
      act();
      redraw();
    });
  }
  const slider = byId("slider", HTMLInputElement);
  Object.assign(slider, { min: data.first, max: data.last });
  slider.addEventListener("input", () => goTo(slider.valueAsNumber));
  // After the mouse has used a control, Space and the arrows are the diagram's again.
  const focusDiagram = () => diagram.focus({ preventScroll: true });
  document.addEventListener("click", ({ detail, target }) => {
    const isControl = target instanceof Element && target.closest("button, input");
    if (detail > 0 && isControl) focusDiagram();
  });
  document.addEventListener("keydown", onKey);
  diagram.addEventListener("wheel", onWheel, { passive: false });
  followPointer();
}
