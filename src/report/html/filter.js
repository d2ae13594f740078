// Decides what the search and the status filter leave in view.

/** @type {{words: string[], status: number | null}} */
const filter = { words: [], status: null };

const isFiltering = () => filter.words.length > 0 || filter.status !== null;

/** A flaky test did pass in the end, and the totals count it so. @param {Run} run */
function hasWantedStatus({ status }) {
  return filter.status === null || status === filter.status || (filter.status === PASSED && status === FLAKY);
}

/** @param {string} text */
function hasAllWords(text) {
  const lower = text.toLowerCase();
  return filter.words.every((word) => lower.includes(word));
}

/** @param {Cell} cell @param {Run} run */
function runMatches(cell, run) {
  if (!hasWantedStatus(run)) return false;
  const { text = "", skip_reason: reason = "" } = run.detail;
  return filter.words.length === 0 || hasAllWords(`${cell.id}\n${text}\n${reason}`);
}

/** @param {Span} span */
function spanMatches(span) {
  return cellOf(span)?.shown ?? (filter.status === null && hasAllWords(`${spanName(span)}\n${span.step}`));
}

/** Marks the cells to show. @returns {number} how many results match */
function applyFilter() {
  let matches = 0;
  for (const cell of cells) {
    const before = matches;
    for (const run of cell.runs) if (runMatches(cell, run)) matches++;
    cell.shown = matches > before;
  }
  return matches;
}
