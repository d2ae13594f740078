// Decides which results and steps match the search and the status filter.

/** @type {{words: string[], status: number | null}} */
const filter = { words: [], status: null };

const isFiltering = () => filter.words.length > 0 || filter.status !== null;

/** The filter for passed tests includes flaky ones, as the totals do. @param {Result} result */
function hasWantedStatus({ status }) {
  return filter.status === null || status === filter.status || (filter.status === PASSED && status === FLAKY);
}

/** @param {string} text */
function hasAllWords(text) {
  const lower = text.toLowerCase();
  return filter.words.every((word) => lower.includes(word));
}

/** @param {Cell} cell @param {Result} result */
function resultMatches(cell, result) {
  if (!hasWantedStatus(result)) return false;
  const { text = "", skip_reason: reason = "", known = "" } = result.detail;
  return filter.words.length === 0 || hasAllWords(`${cell.id}\n${text}\n${reason}\n${known}`);
}

/** @param {Span} span */
function spanMatches(span) {
  return cellOf(span)?.shown ?? (filter.status === null && hasAllWords(`${spanName(span)}\n${span.step}`));
}

/** Returns whether an attachment or a measurement matches. @param {Place} place @param {string} name */
function placeMatches(place, name) {
  if (cellsByKey.get(keyOf(place.cls, place.test, place.arg))?.shown) return true;
  return filter.status === null && hasAllWords(`${idOf(place)}\n${name}`);
}

/** Sets `shown` on every cell. @returns {number} how many results match */
function applyFilter() {
  let matches = 0;
  for (const cell of cells) {
    const before = matches;
    for (const result of cell.results) if (resultMatches(cell, result)) matches++;
    cell.shown = matches > before;
  }
  for (const cell of agreementsByKey.values()) cell.shown = filter.status === null && hasAllWords(cell.id);
  return matches;
}
