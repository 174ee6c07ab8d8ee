// The frames, and what moves the cursor.

import { shadeCells, spellCells } from "./cells.js";
import { showDetails } from "./details.js";
import { byId, penOf } from "./dom.js";
import { drawGround, drawGutter, drawHeader } from "./margins.js";
import { drawMarks, lightPaths } from "./marks.js";
import { drawMessages, MOST_LINES, messagesInSight, spellMessages } from "./messages.js";
import { dimLegend, showLegend, showPresent, tintKey } from "./panels.js";
import { data, MOMENT, messages, NONE } from "./trace.js";
import { clamp, reveal, view, xDue } from "./view.js";

export const diagram = byId("diagram", HTMLCanvasElement);
export const darkness = matchMedia("(prefers-color-scheme: dark)");

/** @type {import("./types").Brush} */
let brush;
let isFrameAsked = false;
/** 1 or -1 while playing. */
let direction = 0;
let lastFrame = 0;

export function takeTheme() {
  const style = getComputedStyle(document.body);
  const colour = (/** @type {string} */ name) => style.getPropertyValue(`--${name}`);
  const palette = data.colours.map((pair) => pair[Number(darkness.matches)]);
  brush = {
    pen: penOf(diagram),
    paper: colour("paper"),
    text: colour("text"),
    faint: colour("faint"),
    rule: colour("rule"),
    shade: colour("shade"),
    fault: colour("fault"),
    glow: colour("glow"),
    types: data.types.map((_, type) => palette[type % palette.length]),
  };
  showLegend(brush.types, redraw);
  redraw();
}

export function takeSize() {
  view.width = Math.max(1, diagram.clientWidth);
  view.height = Math.max(1, diagram.clientHeight);
  diagram.width = Math.round(view.width * devicePixelRatio);
  diagram.height = Math.round(view.height * devicePixelRatio);
}

export function redraw() {
  if (!isFrameAsked) requestAnimationFrame(frame);
  isFrameAsked = true;
}

/** @param {number} now */
function frame(now) {
  isFrameAsked = false;
  if (direction !== 0) {
    const speed = Number(byId("speed", HTMLSelectElement).value) * MOMENT;
    const seconds = clamp((now - lastFrame) / 1000, 0, 0.25);
    const wanted = view.cursor + direction * speed * seconds;
    view.cursor = clamp(wanted, data.first, data.last);
    lastFrame = now;
    reveal(view.cursor);
    if (view.cursor !== wanted) setDirection(0);
    redraw();
  }
  showPresent();
  paint();
}

export function paint() {
  const { pen } = brush;
  pen.setTransform(diagram.width / view.width, 0, 0, diagram.height / view.height, 0, 0);
  pen.fillStyle = brush.paper;
  pen.fillRect(0, 0, view.width, view.height);
  const shown = messagesInSight();
  drawGround(brush);
  shadeCells(brush);
  lightPaths(brush);
  drawMessages(brush, shown);
  spellMessages(brush, shown);
  spellCells(brush);
  drawGutter(brush);
  // What the processor sends itself lies in the gutter, which has just been covered.
  const toItself = shown.filter((message) => messages.lane[message] === NONE);
  drawMessages(brush, toItself.subarray(0, MOST_LINES));
  drawMarks(brush, shown);
  drawHeader(brush);
  dimLegend(shown);
  tintKey();
}

/** @param {number} wanted */
function setDirection(wanted) {
  direction = wanted;
  byId("play", HTMLElement).textContent = direction > 0 ? "Pause" : "Play";
  byId("rewind", HTMLElement).textContent = direction < 0 ? "Pause" : "Rewind";
}

/**
 * Plays, from the other end if this one has been reached; or pauses.
 * @param {1 | -1} wanted
 */
export function togglePlaying(wanted) {
  setDirection(direction === wanted ? 0 : wanted);
  const [start, end] = wanted > 0 ? [data.first, data.last] : [data.last, data.first];
  view.cursor = direction !== 0 && view.cursor === end ? start : Math.floor(view.cursor);
  lastFrame = performance.now();
  redraw();
}

/** @param {number} instant */
export function goTo(instant, isRevealed = true) {
  setDirection(0);
  view.cursor = clamp(Math.round(instant), data.first, data.last);
  if (isRevealed) reveal(view.cursor);
  showPresent();
  redraw();
}

/** @param {number} message */
export function pick(message, isRevealed = true) {
  view.picked = message;
  showDetails(message, pick);
  if (message !== NONE) {
    goTo(messages.due[message], false);
    const isOnRay = messages.lane[message] !== NONE;
    if (isRevealed) reveal(view.cursor, isOnRay ? xDue(message) : Number.NaN);
  }
  redraw();
}
