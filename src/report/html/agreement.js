// Finds out what became of the values of CHECK_AGREES, for the column "(agreement)" of a grid.
//
// Only the run decides whether arguments differ, and a difference arrives as a failed result. The page adds two things:
// it marks the arguments that differ from the reference, and it makes a cell for each test that has no difference.

const AGREEMENT_WORDS = { [PASSED]: "agreed", [FAILED]: "differed", [SKIPPED]: "not compared" };

/** @type {Map<number, number>} the reference argument of each class that has one */
const references = new Map(data.references);

/** @param {Cell} cell */
const isAgreement = (cell) => cell.arg === data.agreement_name && cell.hook;

/** @param {Result} result */
const hasPassed = ({ status }) => status === PASSED || status === FLAKY;

/**
 * Returns the digests of the values of a cell's passed results. A failed result may have given only some of its values.
 * @param {Cell | undefined} cell
 */
const digestsOf = (cell) => new Set(cell?.results.filter(hasPassed).map((result) => result.detail.digest ?? ""));

/**
 * The cells of the tests that gave values and have no difference. They are not results, so no count includes them.
 * @type {Map<string, Cell & {note: string, givers: Cell[]}>}
 */
const agreementsByKey = new Map();

/** @param {number} cls @param {Group} test */
function findAgreement(cls, test) {
  const key = keyOf(cls, test.name, data.agreement_name);
  const expected = digestsOf(cellsByKey.get(keyOf(cls, test.name, references.get(cls))));
  const isUnexpected = (cell, digests) => [...digestsOf(cell)].some((digest) => !digests.has(digest));
  if (cellsByKey.has(key)) {
    for (const cell of test.cells) cell.differs = expected.size > 0 && isUnexpected(cell, expected);
    return;
  }
  const givers = test.cells.filter((cell) => cell.results.some((result) => result.detail.digest));
  if (!givers.length) return;
  const first = digestsOf(givers.find((cell) => cell.results.some(hasPassed)));
  const agree = !data.is_shard && givers.length > 1 && !givers.some((cell) => isUnexpected(cell, first));
  const place = { cls, test: test.name, arg: data.agreement_name };
  agreementsByKey.set(key, {
    ...place,
    id: idOf(place),
    hook: true,
    status: agree ? PASSED : SKIPPED,
    duration: 0,
    results: [],
    shown: true,
    note: agree ? `${formatCount(givers.length)} agree` : AGREEMENT_WORDS[SKIPPED],
    givers,
  });
}

for (const group of matrices) {
  if (references.has(group.name)) for (const test of groupBy(group.cells, "test")) findAgreement(group.name, test);
}

/** @param {Record<string, any>} detail */
function valuesBlock({ values = [], more_values: more }) {
  const lines = values.map(([name, text]) => `${name}: ${text}`);
  if (more) lines.push(`and ${plural(more, "more value")}`);
  return textBlock("Values for CHECK_AGREES", lines.join("\n"));
}

/** Shows a cell of `agreementsByKey`. @param {Cell & {givers: Cell[]}} agreement @param {() => void} [leave] */
function showAgreement({ id, status, givers }, leave) {
  let sentence = "These arguments gave the same values.";
  if (status !== PASSED) sentence = "The values of these arguments were not compared with any others.";
  if (data.is_shard) sentence = "This run is a shard. The values are compared when the shards are merged.";
  const list = element("div");
  showInPages(list, givers, 12, (cell) =>
    clickable("button.entry", () => showCell(cell), glyph(cell.status), clipped(cell.id), element("span")),
  );
  openDetail(id, [element("p", sentence), list], leave);
}
