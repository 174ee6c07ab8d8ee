// The story of the picked message.

import { byId, element } from "./dom.js";
import {
  countUpTo,
  DELIVERED,
  data,
  instantText,
  isProcessor,
  lanes,
  messages,
  NONE,
  RETIRED,
  valueText,
} from "./trace.js";

const MOST_LINKS = 6;

/**
 * @param {number} message
 * @param {(message: number) => void} pick
 */
export function showDetails(message, pick) {
  const panel = byId("details", HTMLElement);
  if (message === NONE) {
    const hint =
      "Cells run across and time runs down. Each line is a message, with its head where it " +
      "arrives and its value above it. Click one, or press N, to see what it did.";
    panel.replaceChildren(element("h2", {}, "Message"), element("p", {}, hint));
    return;
  }
  /** @type {(other: number) => HTMLElement} */
  const link = (other) =>
    element("button", { onclick: () => pick(other) }, data.types[messages.type[other]].name);
  const isRevived = messages.sent[message] === messages.due[message];
  const channel = messages.shadow[message] ? "shadow" : "real";
  const [sender, cause] = [data.sites[messages.sender[message]], messages.cause[message]];
  const from = isRevived
    ? "retirement: the ray caught up with it"
    : endText(message, messages.from[message], messages.sent[message]);
  const rivals = data.fault?.culprits.includes(message) ? data.fault.culprits : [];
  /** @type {[string, string, (Node | string)[]][]} */
  const rows = [
    ["value", "Value", [data.values[messages.value[message]] || "⊖ (empty)"]],
    ["from", "From", [from]],
    ["to", "To", [endText(message, messages.to[message], messages.due[message])]],
    ["channel", "Channel", [channel]],
    ["cause", "Caused by", cause === NONE ? [] : [link(cause)]],
    ["effects", "Causes", effectsOf(message).map(link)],
    [
      "rivals",
      "Meets",
      rivals
        .filter((it) => it !== message)
        .slice(0, MOST_LINKS)
        .map(link),
    ],
  ];
  const facts = rows
    .filter(([, , content]) => content.length > 0)
    .flatMap(([id, name, content]) => [element("dt", {}, name), element("dd", { id }, ...content)]);
  const type = element("span", { id: "type" }, data.types[messages.type[message]].name);
  panel.replaceChildren(
    element("h2", {}, "Message: ", type),
    element("dl", {}, ...facts),
    ...arrival(message),
    ...quotation("sender", "Sent by", sender),
  );
}

/**
 * @param {number} message
 * @param {number} column
 * @param {number} instant
 */
function endText(message, column, instant) {
  const lane = messages.lane[message];
  const place = isProcessor(lane, column)
    ? "the processor"
    : `cell ${lanes[lane].first + column - 1} of ${lanes[lane].name}`;
  return `${place}, instant ${instantText(instant)}`;
}

/**
 * The first few messages that its handler sent, unless that waited very long.
 * @param {number} message
 */
function effectsOf(message) {
  const end = countUpTo(messages.due, messages.due[message] + 4 * data.longestFlight);
  const effects = [];
  for (let later = message + 1; later < end && effects.length < MOST_LINKS; later++) {
    if (messages.cause[later] === message) effects.push(later);
  }
  return effects;
}

/**
 * @param {string} id
 * @param {string} title
 * @param {import("./types").Site} site
 */
function quotation(id, title, { place, text }) {
  const heading = element("h2", {}, title, element("small", { id: `${id}-place` }, place));
  return [heading, element("div", { id, className: "code" }, text)];
}

/** @param {number} message */
function arrival(message) {
  if (messages.fate[message] !== DELIVERED) {
    const why =
      messages.fate[message] === RETIRED
        ? "It is retired: from here on it would only fly outward for ever."
        : "Its arrival is not in this trace.";
    return [element("p", {}, why)];
  }
  const handler = data.sites[messages.handler[message]];
  const taking = handler
    ? quotation("handler", "Handler", handler)
    : [element("p", {}, "No handler ran, because of the fault or limit above.")];
  return [...taking, registerTable(message)];
}

/** @param {number} message */
function registerTable(message) {
  const isCell = !isProcessor(messages.lane[message], messages.to[message]);
  const states = isCell ? data.cellStates : data.processorStates;
  const names = isCell ? data.registers.map(({ name }) => name) : data.processorRegisters;
  const [before, after] = [states[messages.before[message]], states[messages.after[message]]];
  const rows = names.flatMap((name, index) => {
    const values = [before[index], after[index]];
    // Most of the processor's registers belong to protocols that are not running.
    if (!isCell && values.every((value) => data.values[value] === "")) return [];
    const className = values[0] === values[1] ? "" : "changed";
    const cells = values.map((value) => element("td", {}, valueText(value)));
    return [element("tr", { className }, element("th", {}, name), ...cells)];
  });
  if (rows.length === 0) return element("p", {}, "All the processor's registers are empty.");
  const titles = ["register", "before", isCell ? "after" : "after the instant"];
  const head = element("tr", {}, ...titles.map((title) => element("th", {}, title)));
  return element("table", { id: "states" }, head, ...rows);
}
