// Formats statuses, numbers and times for the page.

const [PASSED, FAILED, SKIPPED, FLAKY, KNOWN] = [0, 1, 2, 3, 4];

/** The statuses, indexed by their code in the data. A cell with several results shows the most severe one. */
const STATUSES = [
  { name: "passed", word: "passed", glyph: "✓", severity: 0 },
  { name: "failed", word: "failed", glyph: "✕", severity: 4 },
  { name: "skipped", word: "skipped", glyph: "⊘", severity: 1 },
  { name: "flaky", word: "flaky", glyph: "↻", severity: 3 },
  { name: "known", word: "known failure", glyph: "⚑", severity: 2 },
];

const WORST_FIRST = [FAILED, FLAKY, KNOWN, SKIPPED, PASSED];

const PHASES = { setup: "set-up", test: "tests", teardown: "teardown", wait: "waits for locks" };

const numberFormat = new Intl.NumberFormat("en");

/** @param {number} number */
const formatCount = (number) => numberFormat.format(number);

/** @param {number} number @param {string} noun */
const plural = (number, noun) => `${formatCount(number)} ${noun}${number === 1 ? "" : "s"}`;

/** Returns a text such as "3 passed" or "2 known failures". @param {number} count @param {number} status */
function formatTally(count, status) {
  return status === KNOWN ? plural(count, STATUSES[KNOWN].word) : `${formatCount(count)} ${STATUSES[status].word}`;
}

/** Keeps four significant digits, or all digits before the point if there are more. @param {number} number */
function formatNumber(number) {
  const size = Math.abs(number);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) return number.toExponential(3);
  return size >= 1000 ? formatCount(Math.round(number)) : String(Number(number.toPrecision(4)));
}

/** @param {number} bytes */
function formatSize(bytes) {
  if (bytes < 1000) return plural(bytes, "byte");
  return bytes < 999_500 ? `${Number((bytes / 1e3).toPrecision(3))} kB` : `${Number((bytes / 1e6).toPrecision(3))} MB`;
}

/** @param {number} micros */
function formatTime(micros) {
  const short = (value) => Number(value.toPrecision(3));
  if (micros < 999.5) return `${Math.round(micros)} µs`;
  if (micros < 999_500) return `${short(micros / 1e3)} ms`;
  if (micros < 60e6) return `${short(micros / 1e6)} s`;
  const seconds = Math.round(micros / 1e6);
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  return `${Math.floor(seconds / 3600)} h ${Math.floor(seconds / 60) % 60} min`;
}

/**
 * Returns the symbol of a status. Screen readers skip it, because they get the status as a word.
 * @param {number} status
 */
function glyph(status) {
  return withAttributes(element(`span.glyph.${STATUSES[status].name}`, STATUSES[status].glyph), {
    "aria-hidden": true,
  });
}

/** @param {number} status */
const badge = (status) => element(`span.badge.${STATUSES[status].name}`, glyph(status), STATUSES[status].word);

/** @param {string[]} phases */
const legend = (phases) => phases.map((phase) => element("span", element(`i.swatch.${phase}`), PHASES[phase]));

/** Returns a key that sorts "pg9" before "pg10", much faster than Intl.Collator would. @param {string} text */
function naturalKey(text) {
  return text.toLowerCase().replace(/0*(\d+)/g, (_, digits) => `0${String.fromCharCode(digits.length)}${digits}`);
}
