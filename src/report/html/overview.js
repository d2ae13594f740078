// The top of the page: the verdict, a summary of the failures and the known failures, and where the time went.

const OVERVIEW_LINES = 8;
const SUMMARIES_PER_PAGE = 5;

function drawHeader() {
  const { passed, failed, skipped, known } = totals;
  const status = failed ? FAILED : passed ? PASSED : SKIPPED;
  const withoutPasses = known ? "No new failures" : skipped ? "All skipped" : "No tests";
  const outcome = failed ? `${formatCount(failed)} failed` : passed ? "Passed" : withoutPasses;
  const verdict = data.interrupted ? `Interrupted, ${outcome.toLowerCase()}` : outcome;
  document.title = `${verdict} · ${data.program}`;
  byId("verdict").className = `badge ${STATUSES[status].name}`;
  byId("verdict").append(glyph(status), verdict);
  if (known) byId("verdict").after(element("span.badge.known", glyph(KNOWN), formatTally(known, KNOWN)));
  byId("program").textContent = data.program;
  byId("facts").textContent = [
    `${plural(data.results.length, "result")} in ${formatTime(data.duration)}`,
    lanes.length && plural(lanes.length, "thread"),
    new Date(data.started_at).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "long" }),
    data.seed !== null && `seed ${data.seed}`,
  ]
    .filter(Boolean)
    .join(" · ");
}

/** @typedef {{cell: Cell, subject: string, note: string, weight: number}} FailureSummary */

/** Combines the failures that share an argument or a test into one line each. @returns {FailureSummary[]} */
function summarizeFailures() {
  const blocked = new Map();
  for (const cell of cells) {
    const cause = cell.results.find((result) => result.detail.blocked_by)?.detail.blocked_by;
    if (cause) blocked.set(cause, (blocked.get(cause) ?? 0) + 1);
  }
  const summaries = [];
  const explained = new Set();
  const isUnexplained = (cell) => cell.status === FAILED && !cell.hook && !explained.has(cell);
  const combine = (group, part, share) => {
    for (const { name, cells: members } of groupBy(group.cells, part)) {
      const tests = members.filter((cell) => !cell.hook);
      const failed = tests.filter((cell) => cell.status === FAILED).length;
      const ran = tests.filter((cell) => cell.status !== SKIPPED && cell.status !== KNOWN);
      const open = tests.filter(isUnexplained);
      if (name < 0 || open.length < 2 || failed < share * ran.length) continue;
      const amount =
        failed === tests.length
          ? `all ${formatCount(failed)}`
          : `${formatCount(failed)} of ${formatCount(tests.length)}`;
      const subject =
        part === "arg" ? `${nameOf(group.name)}/*/${nameOf(name)}` : `${nameOf(group.name)}/${nameOf(name)}`;
      const note = part === "arg" ? `failed ${amount} tests` : `failed on ${amount} arguments`;
      summaries.push({ cell: open[0], subject, note, weight: failed });
      for (const cell of open) explained.add(cell);
    }
  };
  for (const group of matrices.filter((matrix) => matrix.cells.some(isUnexplained))) {
    // An argument or a test that failed completely is the most likely cause, so those are combined first.
    for (const share of [1, 0]) for (const part of ["arg", "test"]) combine(group, part, share);
  }
  for (const cell of cells) {
    if (cell.status === FLAKY) summaries.push({ cell, subject: cell.id, note: "flaky", weight: 0 });
    if (cell.status !== FAILED || explained.has(cell)) continue;
    const blockedCount = blocked.get(cell.id) ?? 0;
    const failure = isAgreement(cell) ? "the arguments differ" : "failed";
    const note = blockedCount ? `${failure}, and blocked ${plural(blockedCount, "test")}` : failure;
    summaries.push({ cell, subject: cell.id, note, weight: 1 + blockedCount });
  }
  return summaries.sort((a, b) => b.weight - a.weight);
}

function drawFailureSummary() {
  const summaries = summarizeFailures();
  showInPages(byId("failure-summary"), summaries, SUMMARIES_PER_PAGE, ({ cell, subject, note }) => {
    const text = cell.results.find((result) => result.status === cell.status)?.detail.text ?? "";
    return clickable(
      "button.entry",
      () => showCell(cell),
      glyph(cell.status),
      clipped(subject),
      element("span.muted", note),
      element("code.clip", text.slice(0, 200)),
    );
  });
  if (!summaries.length)
    byId("failure-summary").append(
      element("p.muted", data.totals.failed ? "The report holds no failed result." : "Nothing failed."),
    );
}

/** Lists the known failures, with one line for all those of a class that have the same reason. */
function drawKnownFailures() {
  const groups = new Map();
  const reasonOf = (cell) => cell.results.find((result) => result.status === KNOWN)?.detail.known;
  const known = cells
    .filter(reasonOf)
    .sort((a, b) => compareNames(a.cls, b.cls) || compareNames(a.arg, b.arg) || compareNames(a.test, b.test));
  for (const cell of known) {
    const key = `${cell.cls},${reasonOf(cell)}`;
    if (!groups.has(key)) groups.set(key, { cell, count: 0 });
    groups.get(key).count++;
  }
  byId("known-summary").parentNode.hidden = !known.length;
  // Beside the known failures, a card that says "Nothing failed" would be confusing.
  byId("failure-summary").parentNode.hidden = known.length > 0 && !totals.failed && !totals.flaky;
  showInPages(byId("known-summary"), [...groups.values()], SUMMARIES_PER_PAGE, ({ cell, count }) =>
    clickable(
      "button.entry",
      () => showCell(cell),
      glyph(KNOWN),
      clipped(cell.id),
      element("span.muted", count > 1 && `and ${formatCount(count - 1)} more`),
      element("code.clip", reasonOf(cell).slice(0, 200)),
    ),
  );
}

/** Returns the time by phase of each argument, and of each class outside its arguments, with the longest first. */
function findCosts() {
  const costs = new Map();
  const add = ({ cls, arg, duration }, phase) => {
    const key = cls + 1 + (arg + 1) * (data.names.length + 1);
    let cost = costs.get(key);
    if (!cost) costs.set(key, (cost = { cls, arg, total: 0, setup: 0, test: 0, teardown: 0, wait: 0 }));
    cost[phase] += duration;
    cost.total += duration;
  };
  for (const span of spans) add(span, span.phase);
  if (!data.steps.length) for (const cell of cells) if (!isAgreement(cell)) add(cell, cell.hook ? "setup" : "test");
  return [...costs.values()].sort((a, b) => b.total - a.total);
}

function drawCosts() {
  const costs = findCosts();
  const list = element("div");
  showInPages(list, costs, OVERVIEW_LINES, (cost) => {
    const phases = Object.keys(PHASES).filter((phase) => cost[phase]);
    const label = phases.map((phase) => `${PHASES[phase]} ${formatTime(cost[phase])}`).join(", ");
    const stack = element(
      "div.stack",
      ...phases.map((phase) => {
        const part = element(`i.swatch.${phase}`);
        part.style.width = `${(100 * cost[phase]) / costs[0].total}%`;
        return part;
      }),
    );
    const name = (nameOf(cost.cls) || "(run)") + (cost.arg < 0 ? "" : `/*/${nameOf(cost.arg)}`);
    withAttributes(stack, { role: "img", "aria-label": label, title: label });
    return element("div.cost", clipped(name), stack, element("span.muted", formatTime(cost.total)));
  });
  // The overview has room for two cards, and a third would push the results off the screen.
  if (byId("overview").querySelectorAll(":scope > :not([hidden])").length > 2)
    byId("timeline").before(byId("costs").parentNode);
  byId("costs").append(costs.length ? list : element("p.muted", "Nothing ran."));
}

function drawNotes() {
  const notices = [...data.warnings.map((text) => ["Warning: ", text]), ...data.notes.map((text) => ["Note: ", text])];
  byId("warnings").hidden = !notices.length;
  showInPages(byId("warnings"), notices, OVERVIEW_LINES, ([label, text]) => element("p", element("b", label), text));
  byId("outputs").hidden = !data.outputs.length;
  showInPages(byId("outputs").lastChild, data.outputs, OVERVIEW_LINES, (output) => {
    const id = output.id || "(run)";
    const preview = (output.out || output.err || "").split("\n", 1)[0].slice(0, 200);
    return clickable(
      "button.entry",
      () => openDetail(id, outputBlocks(output)),
      clipped(id),
      element("span.muted.clip", preview),
    );
  });
}
