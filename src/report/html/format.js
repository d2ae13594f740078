// Formats statuses, numbers and times for the page.

const [PASSED, FAILED, SKIPPED, FLAKY] = [0, 1, 2, 3];

/** The statuses, indexed by their code in the data. A cell with several results shows the most severe one. */
const STATUSES = [
  { name: "passed", glyph: "✓", severity: 0 },
  { name: "failed", glyph: "✕", severity: 3 },
  { name: "skipped", glyph: "⊘", severity: 1 },
  { name: "flaky", glyph: "↻", severity: 2 },
];

const PHASES = { setup: "set-up", test: "tests", teardown: "teardown", wait: "waits for locks" };

const numberFormat = new Intl.NumberFormat("en");

/** @param {number} number */
const formatCount = (number) => numberFormat.format(number);

/** @param {number} number @param {string} noun */
const plural = (number, noun) => `${formatCount(number)} ${noun}${number === 1 ? "" : "s"}`;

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
const badge = (status) => element(`span.badge.${STATUSES[status].name}`, glyph(status), STATUSES[status].name);

/** @param {string[]} phases */
const legend = (phases) => phases.map((phase) => element("span", element(`i.swatch.${phase}`), PHASES[phase]));

/** Returns a key that sorts "pg9" before "pg10", much faster than Intl.Collator would. @param {string} text */
function naturalKey(text) {
  return text.toLowerCase().replace(/0*(\d+)/g, (_, digits) => `0${String.fromCharCode(digits.length)}${digits}`);
}
