// What the page says before anything is clicked: the verdict, what broke, and where the time went.

const OVERVIEW_LINES = 8;
const FINDINGS_IN_PAGE = 5;

function drawHeader() {
  const { passed, failed, skipped } = data.totals;
  const status = failed ? FAILED : passed ? PASSED : SKIPPED;
  const verdict = failed ? `${count(failed)} failed` : passed ? "Passed" : skipped ? "All skipped" : "No tests";
  document.title = `${verdict} · ${data.program}`;
  byId("verdict").className = `badge ${STATUSES[status].name}`;
  byId("verdict").append(glyph(status), verdict);
  byId("program").textContent = data.program;
  byId("facts").textContent = [
    `${plural(data.results.length, "result")} in ${time(data.duration)}`,
    lanes.length && plural(lanes.length, "thread"),
    new Date(data.started_at).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "long" }),
    data.seed !== null && `seed ${data.seed}`,
  ].filter(Boolean).join(" · ");
}

/** @typedef {{cell: Cell, subject: string, note: string, weight: number}} Finding */

/** Folds failures that share an argument or a test into one line each. @returns {Finding[]} */
function findCauses() {
  const blocked = new Map();
  for (const cell of cells) {
    const cause = cell.runs.find((run) => run.detail.blocked_by)?.detail.blocked_by;
    if (cause) blocked.set(cause, (blocked.get(cause) ?? 0) + 1);
  }
  const findings = [];
  const explained = new Set();
  const isOpen = (cell) => cell.status === FAILED && !cell.hook && !explained.has(cell);
  const fold = (group, part, share) => {
    for (const { name, cells: members } of groupBy(group.cells, part)) {
      const tests = members.filter((cell) => !cell.hook);
      const failed = tests.filter((cell) => cell.status === FAILED).length;
      const open = tests.filter(isOpen);
      if (name < 0 || open.length < 2 || failed < share * tests.filter((cell) => cell.status !== SKIPPED).length) continue;
      const amount = failed === tests.length ? `all ${count(failed)}` : `${count(failed)} of ${count(tests.length)}`;
      const subject = part === "arg" ? `${nameOf(group.name)}/*/${nameOf(name)}` : `${nameOf(group.name)}/${nameOf(name)}`;
      const note = part === "arg" ? `failed ${amount} tests` : `failed on ${amount} arguments`;
      findings.push({ cell: open[0], subject, note, weight: failed });
      for (const cell of open) explained.add(cell);
    }
  };
  for (const group of matrices.filter((matrix) => matrix.cells.some(isOpen))) {
    // A whole row or column is the likeliest cause, so those claim their cells first.
    for (const share of [1, 0]) for (const part of ["arg", "test"]) fold(group, part, share);
  }
  for (const cell of cells) {
    if (cell.status === FLAKY) findings.push({ cell, subject: cell.id, note: "flaky", weight: 0 });
    if (cell.status !== FAILED || explained.has(cell)) continue;
    const victims = blocked.get(cell.id) ?? 0;
    const note = victims ? `failed, and blocked ${plural(victims, "test")}` : "failed";
    findings.push({ cell, subject: cell.id, note, weight: 1 + victims });
  }
  return findings.sort((a, b) => b.weight - a.weight);
}

function drawFindings() {
  const findings = findCauses();
  paged(byId("findings"), findings, FINDINGS_IN_PAGE, ({ cell, subject, note }) => {
    const text = cell.runs.find((run) => run.status === cell.status)?.detail.text ?? "";
    return clickable("button.entry", () => showCell(cell), glyph(cell.status), clipped(subject), el("span.muted", note),
      el("code.clip", text.slice(0, 200)));
  });
  if (!findings.length) byId("findings").append(el("p.muted", data.totals.failed ? "The report holds no failed result." : "Nothing failed."));
}

/** The time of each argument, and of each class outside its arguments, by phase and longest first. */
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
  if (!data.steps.length) for (const cell of cells) add(cell, cell.hook ? "setup" : "test");
  return [...costs.values()].sort((a, b) => b.total - a.total);
}

function drawCosts() {
  const costs = findCosts();
  const list = el("div");
  paged(list, costs, OVERVIEW_LINES, (cost) => {
    const phases = Object.keys(PHASES).filter((phase) => cost[phase]);
    const label = phases.map((phase) => `${PHASES[phase]} ${time(cost[phase])}`).join(", ");
    const stack = el("div.stack", ...phases.map((phase) => {
      const part = el(`i.swatch.${phase}`);
      part.style.width = `${(100 * cost[phase]) / costs[0].total}%`;
      return part;
    }));
    const name = (nameOf(cost.cls) || "(run)") + (cost.arg < 0 ? "" : `/*/${nameOf(cost.arg)}`);
    withAttributes(stack, { role: "img", "aria-label": label, title: label });
    return el("div.cost", clipped(name), stack, el("span.muted", time(cost.total)));
  });
  byId("costs").append(costs.length ? list : el("p.muted", "Nothing ran."));
}

function drawNotes() {
  byId("warnings").hidden = !data.warnings.length;
  paged(byId("warnings"), data.warnings, OVERVIEW_LINES, (text) => el("p", el("b", "Warning: "), text));
  byId("outputs").hidden = !data.outputs.length;
  paged(byId("outputs").lastChild, data.outputs, OVERVIEW_LINES, (output) => {
    const id = output.id || "(run)";
    const preview = (output.out || output.err || "").split("\n", 1)[0].slice(0, 200);
    return clickable("button.entry", () => openDetail(id, outputBlocks(output)), clipped(id), el("span.muted.clip", preview));
  });
}
