// The panel that tells all about one result or step.

/** Gives the focus back to what opened the panel. @type {(() => void) | null} */
let leaveDetail = null;

/** @param {string} title @param {Child[]} content @param {() => void} [leave] */
function openDetail(title, content, leave) {
  const panel = byId("detail");
  const opener = document.activeElement;
  // A link within the panel keeps the way back.
  if (leave || !panel.contains(opener)) leaveDetail = leave ?? (() => opener.focus());
  const close = withAttributes(clickable("button", closeDetail, "Close"), { "aria-keyshortcuts": "Escape" });
  panel.replaceChildren(el("div.top", el("h2", title), close), ...content.filter(Boolean));
  panel.setAttribute("aria-label", `Detail of ${title}`);
  panel.hidden = false;
  document.querySelector(".grid.open")?.classList.remove("open");
  document.body.classList.add("with-detail");
  panel.scrollTop = 0;
  panel.focus({ preventScroll: true });
}

function closeDetail() {
  byId("detail").hidden = true;
  document.body.classList.remove("with-detail");
  leaveDetail?.();
  leaveDetail = null;
}

/** @param {string} title @param {string | undefined} text @param {string} [tag] */
function textBlock(title, text, tag = "pre") {
  return text && el("div", el("h3", title), withAttributes(el(tag, text), { tabindex: 0 }));
}

/** @param {{out?: string, err?: string}} output */
const outputBlocks = ({ out, err }) => [textBlock("Standard output", out), textBlock("Standard error", err)];

/** @param {string} command */
function rerunBlock(command) {
  const text = el("pre", command);
  const copy = clickable("button", async () => {
    try {
      await navigator.clipboard.writeText(command);
      copy.textContent = "Copied";
    } catch {
      // A page served over plain HTTP, or in a CI viewer's frame, has no clipboard.
      getSelection().selectAllChildren(text);
      copy.textContent = "Selected";
    }
  }, "Copy");
  return el("div", el("h3", "Run it again"), el("div.command", text, copy));
}

/** @param {string} id */
function blockerBlock(id) {
  const cause = cells.find((cell) => cell.id === id);
  const text = cause?.runs.find((run) => run.detail.text)?.detail.text;
  const name = cause ? clickable("button.link", () => showCell(cause), id) : el("p", id);
  return el("div", el("h3", "Blocked by"), name, text && el("pre.failure", text));
}

/** @param {Run} run */
function runNode({ status, start, duration, attempts, detail }) {
  const facts = [time(duration), `${time(start)} into the run`, attempts > 1 && `${count(attempts)} attempts`];
  return el("article",
    el("p.facts", badge(status), el("span.muted", facts.filter(Boolean).join(" · "))),
    textBlock("Failure", detail.text, "pre.failure"),
    textBlock("Reason", detail.skip_reason),
    detail.blocked_by && blockerBlock(detail.blocked_by),
    ...outputBlocks(detail),
    detail.rerun && rerunBlock(detail.rerun));
}

/** @param {Span[]} steps */
function stepsBlock(steps) {
  const list = el("div");
  paged(list, steps.sort((a, b) => a.start - b.start), 12, (span) => clickable("button.entry", () => revealSpan(span),
    el(`i.swatch.${span.phase}`),
    el("span.clip", span.step, span.status !== PASSED && ` (${STATUSES[span.status].name})`),
    el("span.muted", `thread ${span.thread} · ${time(span.duration)}`)));
  return steps.length > 0 && el("div", el("h3", "In the timeline"), list);
}

/** @param {Cell} cell @param {() => void} [leave] */
function showCell(cell, leave) {
  const runs = el("div");
  paged(runs, [...cell.runs].sort((a, b) => STATUSES[b.status].severity - STATUSES[a.status].severity), 10, runNode);
  const { counts } = tally(cell.runs);
  const parts = STATUSES.flatMap(({ name }, status) => (counts[status] ? [`${count(counts[status])} ${name}`] : []));
  const summary = cell.runs.length > 1 && el("p.muted", `${plural(cell.runs.length, "run")}: ${parts.join(", ")}`);
  const steps = spans.filter((span) => span.cls === cell.cls && span.arg === cell.arg &&
    (span.test === cell.test || span.test < 0) && cellOf(span) === cell);
  openDetail(cell.id, [summary, runs, stepsBlock(steps)], leave);
}

/** @param {Span} span */
function showSpan(span) {
  const cell = cellOf(span);
  if (cell) return showCell(cell);
  const id = `${nameOf(span.cls)}/(${span.step})${span.arg < 0 ? "" : `/${nameOf(span.arg)}`}`;
  const facts = `${span.step} · ${time(span.duration)} · ${time(span.start)} into the run · thread ${span.thread}`;
  openDetail(spanName(span), [
    el("p.facts", span.phase !== "wait" && badge(span.status), el("span.muted", facts)),
    ...data.outputs.filter((output) => output.id === id).flatMap(outputBlocks),
  ]);
}
