// Opens the page: on the fault, or else where the program's own rays first get a message.

import { connectControls, goToFault } from "./controls.js";
import { showChoices, showNotices } from "./panels.js";
import { darkness, diagram, goTo, paint, pick, redraw, takeSize, takeTheme } from "./player.js";
import { data, lanes, MOMENT, messages, NONE } from "./trace.js";
import { arrange, fit, pan, view } from "./view.js";

/** The least scales at which a newcomer can follow single messages. */
const READABLE = { column: 28, instant: 2 };

function openView() {
  fit();
  // A picture that nearly fits is better seen whole, and so is one without messages.
  if (view.column < READABLE.column / 2 && !view.hidesMessages) view.column = READABLE.column;
  const isWhole = view.hidesMessages || view.instant >= READABLE.instant / 4;
  if (!isWhole) view.instant = READABLE.instant;
  pick(NONE);
  goTo(data.first);
  const firstOwn = messages.lane.findIndex((lane) => lanes[lane]?.isOwn);
  const opening = messages.sent[Math.max(0, firstOwn)];
  if (data.fault) {
    goToFault();
  } else if (!isWhole && opening !== undefined) {
    goTo(opening, false);
    view.top = opening - MOMENT;
    pan(0, 0);
  }
}

showNotices();
showChoices(redraw);
connectControls();
arrange(() => true);
takeSize();
takeTheme();
openView();
darkness.addEventListener("change", takeTheme);
new ResizeObserver(() => {
  takeSize();
  paint();
}).observe(diagram);
