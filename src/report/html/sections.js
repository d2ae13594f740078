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
  failures: (a, b) =>
    b.counts[FAILED] - a.counts[FAILED] || b.counts[FLAKY] - a.counts[FLAKY] || b.counts[KNOWN] - a.counts[KNOWN],
  time: (a, b) => b.duration - a.duration,
  name: () => 0,
};

const CHARACTER_WIDTH = 7.6;
/** The least width of a cell that shows its time, and of one that shows why it is skipped or known to fail. */
const [WIDTH_FOR_TEXT, WIDTH_FOR_REASONS] = [88, 190];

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
  return isBlocked ? "blocked" : STATUSES[cell.status].word;
}

/** @param {Cell} cell @param {number} slowest @param {...Child} content */
function cellNode(cell, slowest, ...content) {
  const status = STATUSES[cell.status].name;
  const results = cell.results.length > 1 ? `, worst of ${formatCount(cell.results.length)} runs` : "";
  const facts = isAgreement(cell)
    ? [cell.note ?? "failed, the arguments differ"]
    : [statusWord(cell), cell.differs && "but differs from the reference", reasonIn(cell), formatTime(cell.duration)];
  const label = `${cell.id}: ${facts.filter(Boolean).join(", ")}${results}`;
  const node = element(cell.differs ? "div.cell.differs" : "div.cell", glyph(cell.status), ...content);
  if (cell.differs) node.firstChild.textContent = "≠";
  // The line that shows the duration is left out if it would be too short to recognise.
  if (cell.duration > slowest / 10) node.style.setProperty("--share", String(Math.min(1, cell.duration / slowest)));
  return withAttributes(node, { "data-status": status, "aria-label": label, title: label });
}

/** Returns the reason for a known failure or a skip, and nothing for any other cell. @param {Cell} cell */
function reasonIn(cell) {
  const detail = cell.results.find((result) => result.status === cell.status)?.detail;
  return detail?.blocked_by ? undefined : (detail?.known ?? detail?.skip_reason);
}

/** Returns the word or the time at the end of a cell. @param {Cell} cell */
function cellTime(cell) {
  if (isAgreement(cell)) return element("span.time", cell.note ?? "differ");
  if (cell.differs) return element("span.time", "differs");
  if (cell.status === KNOWN) return element("span.time", STATUSES[KNOWN].name);
  return element("span.time", cell.status === SKIPPED ? statusWord(cell) : formatTime(cell.duration));
}

/** @param {Cell} cell @param {number} width */
function matrixCellText(cell, width) {
  const agreed = cell.givers && cell.status === PASSED && `${plural(cell.givers.length, "argument")} agree`;
  const reason = width >= WIDTH_FOR_REASONS && (agreed || reasonIn(cell));
  return reason ? element("span.reason.clip", reason) : width >= WIDTH_FOR_TEXT && cellTime(cell);
}

/** @param {ReturnType<typeof shownGroups>[number]} column @param {number} width @param {boolean} isReference */
function columnNode({ name, cells: members, counts, duration }, width, isReference) {
  const present = WORST_FIRST.filter((status) => counts[status]);
  const worst = present[0];
  const text = name < 0 ? "(class)" : nameOf(name);
  const isComparison = name === data.agreement_name;
  const tallyOf = (status) =>
    isComparison ? `${plural(counts[status], "test")} ${AGREEMENT_WORDS[status]}` : formatTally(counts[status], status);
  const listed = width >= WIDTH_FOR_REASONS ? present : [worst];
  const brief = (status) => (listed.length > 2 && status !== worst ? formatCount(counts[status]) : tallyOf(status));
  const differences = members.filter((cell) => cell.differs).length;
  const facts = [
    differences > 0 && plural(differences, "difference"),
    !isComparison && formatTime(duration),
    isReference && "reference",
  ].filter(Boolean);
  const node =
    width >= WIDTH_FOR_TEXT
      ? element(
          "div.column",
          element("b.clip", text),
          element("span.clip.tallies", ...listed.map((status) => element("span", glyph(status), ` ${brief(status)}`))),
          element("span.muted.clip", facts.join(" · ") || "CHECK_AGREES"),
        )
      : element("div.column.upright", element("b.clip", text), glyph(worst));
  node.classList.toggle("broken", worst === FAILED || differences > 0);
  const label = `${text}: ${[...present.map(tallyOf), ...facts].join(", ")}`;
  return withAttributes(node, { "aria-label": label, title: label });
}

/** @param {Group} group @param {string} order @returns {Section} */
function matrixSection(group, order) {
  const tests = groupBy(group.cells, "test");
  const agreements = tests.flatMap(
    ({ name }) => agreementsByKey.get(keyOf(group.name, name, data.agreement_name)) ?? [],
  );
  const args = groupBy([...group.cells, ...agreements], "arg");
  // The hooks of the class come first. The name of a nested class's hook sorts it before the tests of that class.
  const isHook = (row) => row.cells.every((cell) => cell.hook && !isAgreement(cell));
  const isOuterHook = (row) => isHook(row) && /^\(\w+\)$/.test(nameOf(row.name));
  const rows = shownGroups(groupBy([...group.cells, ...agreements.filter((cell) => cell.shown)], "test")).sort(
    (a, b) => isOuterHook(b) - isOuterHook(a) || ORDERS[order](a, b) || compareNames(a.name, b.name),
  );
  const isLast = (column) => column.name === data.agreement_name;
  const columns = shownGroups(args).sort((a, b) => isLast(a) - isLast(b) || compareNames(a.name, b.name));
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

  const hasReasons = group.cells.some(reasonIn);

  function lookUp(index) {
    const key = keyOf(group.name, rows[Math.floor(index / columns.length)].name, columns[index % columns.length].name);
    return cellsByKey.get(key) ?? agreementsByKey.get(key);
  }
  const at = (index) => (lookUp(index)?.shown ? lookUp(index) : undefined);

  function layOut(width) {
    const left = Math.floor(Math.min(Math.max(testWidth + 28, 150), width * 0.34));
    const room = Math.floor((width - left) / columns.length);
    const wide = room >= WIDTH_FOR_TEXT;
    const wanted = Math.max(hasReasons ? 340 : 170, Math.ceil(argWidth) + 24);
    const cellWidth = wide ? Math.min(room, wanted) : Math.max(room, 26);
    return {
      size: rows.length * columns.length,
      columns: columns.length,
      cellWidth,
      left,
      top: wide ? 66 : Math.ceil(clamp(argWidth + 36, 66, 150)),
      rowHeader: (row) => element("div.name", clipped(nameOf(rows[row].name))),
      columnHeader: (column) =>
        columnNode(columns[column], cellWidth, columns[column].name === references.get(group.name)),
      cell(index) {
        const cell = at(index);
        if (cell) return cellNode(cell, slowest, matrixCellText(cell, cellWidth));
        return withAttributes(element("div.cell.empty"), {
          "aria-label": lookUp(index) ? "filtered out" : "no result",
        });
      },
    };
  }

  const testCount = tests.filter((test) => !isHook(test)).length;
  const argumentCount = args.filter((arg) => arg.name >= 0 && !isLast(arg)).length;
  const shape = `${plural(testCount, "test")} × ${plural(argumentCount, "argument")}`;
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
