// Arranges cells: a matrix of tests and arguments for a class, or one wrapped list for tests that have no arguments.

/**
 * @typedef {object} Section
 * @property {string} title
 * @property {string} shape the size in words, such as "3 tests × 2 arguments"
 * @property {Cell[]} cells all cells, including those that the filter hides
 * @property {(index: number) => Cell | undefined} at
 * @property {number[]} failures the indexes of the failed cells that match the filter, in ascending order
 * @property {(width: number) => Layout} layOut
 */

/** The comparison for each choice in the order menu. Callers break ties by name. */
const ORDERS = {
  failures: (a, b) => b.counts[FAILED] - a.counts[FAILED] || b.counts[FLAKY] - a.counts[FLAKY],
  time: (a, b) => b.duration - a.duration,
  name: () => 0,
};

const CHARACTER_WIDTH = 7.6;

/**
 * Returns the groups that have a cell that matches the filter. Their counts include hidden cells.
 * @param {Group[]} groups
 */
function shownGroups(groups) {
  return groups
    .filter((group) => group.cells.some((cell) => cell.shown))
    .map((group) => ({ name: group.name, cells: group.cells, ...tally(group.cells) }));
}

/** @template T @param {T[]} items @param {(item: T) => number} measure */
const largest = (items, measure) => items.reduce((most, item) => Math.max(most, measure(item)), 0);

/** A blocked test has the status "skipped", but its cell says that a failure is the reason. @param {Cell} cell */
function statusWord(cell) {
  const isBlocked = cell.status === SKIPPED && cell.results.some((result) => result.detail.blocked_by);
  return isBlocked ? "blocked" : STATUSES[cell.status].name;
}

/** @param {Cell} cell @param {number} slowest @param {...Child} content */
function cellNode(cell, slowest, ...content) {
  const status = STATUSES[cell.status].name;
  const results = cell.results.length > 1 ? `, worst of ${formatCount(cell.results.length)} runs` : "";
  const label = `${cell.id}: ${statusWord(cell)}, ${formatTime(cell.duration)}${results}`;
  const node = element("div.cell", glyph(cell.status), ...content);
  // The line that shows the duration is left out if it would be too short to recognise.
  if (cell.duration > slowest / 10) node.style.setProperty("--share", String(Math.min(1, cell.duration / slowest)));
  return withAttributes(node, { "data-status": status, "aria-label": label, title: label });
}

/** @param {Cell} cell */
const cellTime = (cell) => element("span.time", cell.status === SKIPPED ? statusWord(cell) : formatTime(cell.duration));

/** @param {ReturnType<typeof shownGroups>[number]} column @param {boolean} wide */
function columnNode({ name, counts, duration }, wide) {
  const worst = [FAILED, FLAKY, SKIPPED, PASSED].find((status) => counts[status]);
  const text = name < 0 ? "(class)" : nameOf(name);
  const verdict = `${formatCount(counts[worst])} ${STATUSES[worst].name}`;
  const node = wide
    ? element(
        "div.column",
        element("b.clip", text),
        element("span.clip", glyph(worst), ` ${verdict}`),
        element("span.muted", formatTime(duration)),
      )
    : element("div.column.upright", element("b.clip", text), glyph(worst));
  node.classList.toggle("broken", worst === FAILED);
  const label = `${text}: ${verdict}, ${formatTime(duration)}`;
  return withAttributes(node, { "aria-label": label, title: label });
}

/** @param {Group} group @param {string} order @returns {Section} */
function matrixSection(group, order) {
  const [tests, args] = [groupBy(group.cells, "test"), groupBy(group.cells, "arg")];
  const rows = shownGroups(tests).sort(
    (a, b) => b.cells[0].hook - a.cells[0].hook || ORDERS[order](a, b) || compareNames(a.name, b.name),
  );
  const columns = shownGroups(args).sort((a, b) => compareNames(a.name, b.name));
  const columnOf = new Map(columns.map((column, index) => [column.name, index]));
  const failures = rows
    .flatMap((row, index) =>
      row.cells
        .filter((cell) => cell.shown && cell.status === FAILED)
        .map((cell) => index * columns.length + columnOf.get(cell.arg)),
    )
    .sort((a, b) => a - b);
  const slowest = largest(group.cells, (cell) => (cell.hook ? 0 : cell.duration));
  const [testWidth, argWidth] = [tests, args].map(
    (all) => CHARACTER_WIDTH * largest(all, ({ name }) => nameOf(name).length),
  );

  const lookUp = (index) =>
    cellsByKey.get(
      keyOf(group.name, rows[Math.floor(index / columns.length)].name, columns[index % columns.length].name),
    );
  const at = (index) => (lookUp(index)?.shown ? lookUp(index) : undefined);

  function layOut(width) {
    const left = Math.floor(Math.min(Math.max(testWidth + 28, 150), width * 0.34));
    const room = Math.floor((width - left) / columns.length);
    const wide = room >= 88;
    return {
      size: rows.length * columns.length,
      columns: columns.length,
      cellWidth: wide ? Math.min(room, Math.max(170, Math.ceil(argWidth) + 24)) : Math.max(room, 26),
      left,
      top: wide ? 66 : Math.ceil(clamp(argWidth + 36, 66, 150)),
      rowHeader: (row) => element("div.name", clipped(nameOf(rows[row].name))),
      columnHeader: (column) => columnNode(columns[column], wide),
      cell(index) {
        const cell = at(index);
        if (cell) return cellNode(cell, slowest, wide && cellTime(cell));
        return withAttributes(element("div.cell.empty"), {
          "aria-label": lookUp(index) ? "filtered out" : "no result",
        });
      },
    };
  }

  const testCount = tests.filter((test) => !test.cells[0].hook).length;
  const shape = `${plural(testCount, "test")} × ${plural(args.filter((arg) => arg.name >= 0).length, "argument")}`;
  return { title: nameOf(group.name), shape, cells: group.cells, at, failures, layOut };
}

/** @param {Group} group @param {string} order @returns {Section} */
function listSection(group, order) {
  const first = {
    failures: (a, b) => STATUSES[b.status].severity - STATUSES[a.status].severity,
    time: ORDERS.time,
    name: ORDERS.name,
  }[order];
  const shown = group.cells
    .filter((cell) => cell.shown)
    .sort((a, b) => first(a, b) || compareNames(a.cls, b.cls) || compareNames(a.test, b.test));
  const failures = [];
  shown.forEach((cell, index) => cell.status === FAILED && failures.push(index));
  const slowest = largest(group.cells, (cell) => cell.duration);
  const wanted = clamp(CHARACTER_WIDTH * largest(shown, (cell) => cell.id.length) + 100, 240, 520);

  function layOut(width) {
    const columns = Math.max(1, Math.floor(width / wanted));
    const cell = (index) =>
      cellNode(shown[index], slowest, element("span.clip", shown[index].id), cellTime(shown[index]));
    return { size: shown.length, columns, cellWidth: Math.floor(width / columns), left: 0, top: 0, cell };
  }

  const title = matrices.length ? "Other tests" : "Tests";
  return { title, shape: "", cells: group.cells, at: (index) => shown[index], failures, layOut };
}
