// What data.rs writes. An index of -1 is none. Instants count from `origin`.

export interface Data {
  name: string;
  /** The program, by lines. */
  source: string[];
  error: string | null;
  warnings: string[];
  /** An instant that begins a moment, in decimal. */
  origin: string;
  first: number;
  last: number;
  messages: Messages;
  changes: Changes;
  phases: Phases;
  fault: Fault | null;
  lanes: Lane[];
  registers: Register[];
  /** Those shown as the page opens, the first in colour. */
  shownRegisters: number[];
  hidesMessages: boolean;
  processorRegisters: string[];
  /** Each has a value for each register. */
  cellStates: number[][];
  processorStates: number[][];
  /** The commonest first. */
  types: { name: string; count: number }[];
  sites: Site[];
  /** Every field that holds a value holds an index into this list. */
  values: string[];
  /** Each for a light and a dark ground. */
  colours: [string, string][];
  /** SVG path data. */
  heads: string[];
  /** The opacity of a register's colours: under messages, under symbols alone, under nothing. */
  tints: [number, number, number];
  /** What marks another register as set. */
  strip: [partOfColumn: number, opacity: number];
  shadowOffset: number;
  longestFlight: number;
}

/** An entry of each array for each message, in the order of `due`. */
export interface Messages {
  type: number[];
  value: number[];
  /** None where the processor sends to itself. */
  lane: number[];
  /** Columns. Column 0 is the processor, unless the lane starts after cell 1. */
  from: number[];
  to: number[];
  /** 1 if a shadow node sent it. */
  fromShadow: number[];
  /** 1 if it goes by the shadow channel. */
  shadow: number[];
  sent: number[];
  due: number[];
  /** The message whose handler sent it. */
  cause: number[];
  /** Sites. */
  sender: number[];
  handler: number[];
  /** 0 delivered, 1 retired, 2 due outside the trace. */
  fate: number[];
  /** States of the cell or the processor that took it. */
  before: number[];
  after: number[];
}

/** Changes to cells' registers, in the order of time. */
export interface Changes {
  instant: number[];
  lane: number[];
  column: number[];
  register: number[];
  value: number[];
}

/** The processor's states, each from the end of its instant on. */
export interface Phases {
  instant: number[];
  /** A value: `SI`, `SMAU` or `stopped`. */
  mode: number[];
  line: number[];
  command: number[];
}

export interface Fault {
  instant: number;
  /** None is the processor. */
  lane: number;
  column: number;
  shadow: number;
  culprits: number[];
}

export interface Lane {
  name: string;
  /** Whether the program names the ray. */
  isOwn: boolean;
  /** The cell in column 1. */
  first: number;
  /** Each cell's registers at the start, one cell after another. */
  cells: number[];
}

export interface Register {
  name: string;
  blank: number;
  /** The first is for the blank value, which is not painted. */
  colours: string[];
  colourOf: [value: number, colour: number][];
  key: [colour: number, label: string][];
  isRamp: boolean;
  /** If not, the values between two lines of the key have the colours between theirs. */
  isKeyWhole: boolean;
}

export interface Site {
  place: string;
  text: string;
}

/** A canvas in the course of a frame, and the colours of the theme. */
export interface Brush {
  pen: CanvasRenderingContext2D;
  paper: string;
  text: string;
  faint: string;
  rule: string;
  shade: string;
  fault: string;
  glow: string;
  /** By message type. */
  types: string[];
}
