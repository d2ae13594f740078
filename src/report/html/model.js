// Turns the data that html.cpp writes into the objects that the other scripts draw.
//
// To keep the page small, each result, step and wait in the data is a flat array, and each name is an index into
// `data.names`. The loops below name the fields of those arrays. All times are in microseconds since the run started.

/**
 * @typedef {{cls: number, test: number, arg: number}} Place indexes into the names, or -1
 * @typedef {{status: number, start: number, duration: number, attempts: number, detail: Record<string, any>}} Result
 *   with its `position` among all results, and perhaps its `attachments` and `measurements`
 * @typedef {Place & {id: string, hook: boolean, status: number, duration: number, results: Result[], shown: boolean}} Cell
 *   all results with one id (several under --repeat), and the most severe status among them
 * @typedef {Place & {step: string, phase: string, status: number, thread: number, start: number, duration: number}} Span
 *   a step, or a wait for locks; that of a nested class also has the name of that class in `nested`
 * @typedef {{name: number, cells: Cell[]}} Group a class, or one test or argument of it
 */

const data = JSON.parse(byId("data").textContent);

/** @param {number} index */
const nameOf = (index) => data.names[index] ?? "";

/** @param {Place} place */
function idOf({ cls, test, arg }) {
  return nameOf(cls) + (test < 0 ? "" : `/${nameOf(test)}`) + (arg < 0 ? "" : `/${nameOf(arg)}`);
}

/** Returns the key of a cell. The id cannot be the key, because names may contain slashes. */
const keyOf = (cls, test, arg) => `${cls},${test},${arg}`;

/** @type {Map<string, Cell>} */
const cellsByKey = new Map();
/** Maps a hook's name, such as "(before_all)" or "Inner.(before_all)", to its index. @type {Map<string, number>} */
const hookNames = new Map();
const NO_DETAIL = {};

for (const [position, [cls, test, arg, status, hook, start, duration, attempts, detail]] of data.results.entries()) {
  const result = { position, status, start, duration, attempts, detail: data.details[detail] ?? NO_DETAIL };
  const key = keyOf(cls, test, arg);
  const cell = cellsByKey.get(key);
  if (cell) {
    cell.results.push(result);
    cell.duration += duration;
    if (STATUSES[status].severity > STATUSES[cell.status].severity) cell.status = status;
  } else {
    const id = idOf({ cls, test, arg });
    cellsByKey.set(key, { cls, test, arg, id, hook: hook === 1, status, duration, results: [result], shown: true });
  }
  if (hook && arg !== data.agreement_name) hookNames.set(nameOf(test), test);
}

const cells = [...cellsByKey.values()];

/** The totals of the run, except that known failures are counted by themselves and not as skipped. */
const totals = { ...data.totals, known: data.results.filter((result) => result[3] === KNOWN).length };
totals.skipped -= totals.known;

/**
 * Returns the result that an attachment or a measurement belongs to. A hook that passed has none.
 * @param {Place} place @param {number} position how many results came before it @returns {Result | undefined}
 */
function resultAfter({ cls, test, arg }, position) {
  const results = cellsByKey.get(keyOf(cls, test, arg))?.results ?? [];
  let [low, high] = [0, results.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (results[middle].position < position) low = middle + 1;
    else high = middle;
  }
  return results[low];
}

/** @param {Cell[]} members @param {"cls" | "test" | "arg"} part @returns {Group[]} */
function groupBy(members, part) {
  const groups = new Map();
  for (const cell of members) {
    const group = groups.get(cell[part]);
    if (group) group.cells.push(cell);
    else groups.set(cell[part], { name: cell[part], cells: [cell] });
  }
  return [...groups.values()];
}

/** Returns the number of cells with each status, and their total time. @param {Cell[]} members */
function tally(members) {
  const counts = STATUSES.map(() => 0);
  let duration = 0;
  for (const cell of members) {
    counts[cell.status]++;
    duration += cell.duration;
  }
  return { counts, duration };
}

/** The classes that have arguments and several results, and so get a grid of their own. @type {Group[]} */
const matrices = [];
/** The cells of all other classes, which share one list. @type {Cell[]} */
const listedCells = [];
for (const group of groupBy(cells, "cls")) {
  if (group.cells.length > 1 && group.cells.some((cell) => cell.arg >= 0)) matrices.push(group);
  else for (const cell of group.cells) listedCells.push(cell);
}

const TEARDOWNS = ["after_each", "after_all", "conclude", "destroy", "engine_end"];
const stepPhases = data.step_names.map((step) =>
  step === "test" ? "test" : TEARDOWNS.includes(step) ? "teardown" : "setup",
);

/** @type {Span[]} */
const spans = data.steps.map(([cls, test, arg, step, status, thread, start, duration, nested]) => ({
  cls,
  test,
  arg,
  nested,
  step: data.step_names[step],
  phase: stepPhases[step],
  status,
  thread,
  start,
  duration,
}));
for (const [cls, test, arg, thread, start, duration, nested] of data.waits) {
  const step = "wait for locks";
  spans.push({ cls, test, arg, nested, step, phase: "wait", status: PASSED, thread, start, duration });
}

/** Returns the middle part of the id of a hook, such as "Inner.(before_all)". @param {Span} span */
const hookNameOf = ({ nested, step }) => `${nested === undefined ? "" : `${nameOf(nested)}.`}(${step})`;

/** @param {Span} span */
const hookIdOf = (span) => `${nameOf(span.cls)}/${hookNameOf(span)}${span.arg < 0 ? "" : `/${nameOf(span.arg)}`}`;

/**
 * Returns the cell that a span belongs to. A hook that passed has no cell.
 * @param {Span} span @returns {Cell | undefined}
 */
function cellOf(span) {
  const { cls, test, arg } = span;
  const own = cellsByKey.get(keyOf(cls, test, arg));
  return own || test >= 0 ? own : cellsByKey.get(keyOf(cls, hookNames.get(hookNameOf(span)), arg));
}

// A step ends before the run knows whether its failure is a known one.
for (const span of spans) if (span.status === FAILED && cellOf(span)?.status === KNOWN) span.status = KNOWN;

/** @param {Span} span */
function spanName(span) {
  if (span.nested === undefined) return idOf(span) || "(run)";
  return span.phase === "wait" ? idOf({ ...span, test: span.nested }) : hookIdOf(span);
}

const sortKeys = new Array(data.names.length);

/**
 * Compares two names by index, in natural order. A missing name (-1) comes first.
 * @param {number} a @param {number} b
 */
function compareNames(a, b) {
  if (a === b) return 0;
  if (a < 0 || b < 0) return a - b;
  const left = (sortKeys[a] ??= naturalKey(nameOf(a)));
  const right = (sortKeys[b] ??= naturalKey(nameOf(b)));
  return left < right ? -1 : left > right ? 1 : a - b;
}
