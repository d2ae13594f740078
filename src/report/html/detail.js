// The panel that shows the details of one result or step.

/** Returns the focus to the element that opened the panel. @type {(() => void) | null} */
let leaveDetail = null;

/** @param {string} title @param {Child[]} content @param {() => void} [leave] */
function openDetail(title, content, leave) {
  const panel = byId("detail");
  const opener = document.activeElement;
  // If a link inside the panel was clicked, closing still returns to the element that first opened the panel.
  if (leave || !panel.contains(opener)) leaveDetail = leave ?? (() => opener.focus());
  const close = withAttributes(clickable("button", closeDetail, "Close"), { "aria-keyshortcuts": "Escape" });
  panel.replaceChildren(element("div.top", element("h2", title), close), ...content.filter(Boolean));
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
  return text && element("div", element("h3", title), withAttributes(element(tag, text), { tabindex: 0 }));
}

/** @param {{out?: string, err?: string}} output */
const outputBlocks = ({ out, err }) => [textBlock("Standard output", out), textBlock("Standard error", err)];

/** @param {string} command */
function rerunBlock(command) {
  const text = element("pre", command);
  const copy = clickable(
    "button",
    async () => {
      try {
        await navigator.clipboard.writeText(command);
        copy.textContent = "Copied";
      } catch {
        // A page served over plain HTTP, or in a CI viewer's frame, has no clipboard.
        getSelection().selectAllChildren(text);
        copy.textContent = "Selected";
      }
    },
    "Copy",
  );
  return element("div", element("h3", "Run it again"), element("div.command", text, copy));
}

/** @param {string} id */
function blockerBlock(id) {
  const cause = cells.find((cell) => cell.id === id);
  const text = cause?.results.find((result) => result.detail.text)?.detail.text;
  const name = cause ? clickable("button.link", () => showCell(cause), id) : element("p", id);
  return element("div", element("h3", "Blocked by"), name, text && element("pre.failure", text));
}

/** @param {Result} result @param {boolean} isTimed */
function resultNode({ status, start, duration, attempts, detail, attachments, measurements }, isTimed) {
  const facts = [
    isTimed && formatTime(duration),
    isTimed && `${formatTime(start)} into the run`,
    attempts > 1 && `${formatCount(attempts)} attempts`,
  ];
  return element(
    "article",
    element("p.facts", badge(status), element("span.muted", facts.filter(Boolean).join(" · "))),
    textBlock("Why it is known to fail", detail.known),
    textBlock("Failure", detail.text, status === KNOWN ? "pre.failure.known" : "pre.failure"),
    status !== KNOWN && textBlock("Reason", detail.skip_reason),
    detail.blocked_by && blockerBlock(detail.blocked_by),
    attachmentsBlock(attachments, attempts),
    measurementsBlock(measurements),
    valuesBlock(detail),
    ...outputBlocks(detail),
    detail.rerun && rerunBlock(detail.rerun),
  );
}

/** @param {Span[]} steps */
function stepsBlock(steps) {
  const list = element("div");
  showInPages(
    list,
    steps.sort((a, b) => a.start - b.start),
    12,
    (span) =>
      clickable(
        "button.entry",
        () => revealSpan(span),
        element(`i.swatch.${span.phase}`),
        element("span.clip", span.step, span.status !== PASSED && ` (${STATUSES[span.status].word})`),
        element("span.muted", `thread ${span.thread} · ${formatTime(span.duration)}`),
      ),
  );
  return steps.length > 0 && element("div", element("h3", "In the timeline"), list);
}

/** @param {Cell} cell @param {() => void} [leave] */
function showCell(cell, leave) {
  const results = element("div");
  showInPages(
    results,
    [...cell.results].sort((a, b) => STATUSES[b.status].severity - STATUSES[a.status].severity),
    10,
    (result) => resultNode(result, !isAgreement(cell)),
  );
  const { counts } = tally(cell.results);
  const parts = counts.flatMap((count, status) => (count ? [formatTally(count, status)] : []));
  const summary =
    cell.results.length > 1 && element("p.muted", `${plural(cell.results.length, "run")}: ${parts.join(", ")}`);
  const steps = spans.filter(
    (span) =>
      span.cls === cell.cls &&
      span.arg === cell.arg &&
      (span.test === cell.test || span.test < 0) &&
      cellOf(span) === cell,
  );
  const difference = cellsByKey.get(keyOf(cell.cls, cell.test, data.agreement_name));
  const differs =
    cell.differs && clickable("button.link", () => showCell(difference), "Its values differ from the reference's.");
  openDetail(cell.id, [summary, differs, results, stepsBlock(steps)], leave);
}

/** @param {Span} span */
function showSpan(span) {
  const cell = cellOf(span);
  if (cell) return showCell(cell);
  const id = hookIdOf(span);
  const facts = `${span.step} · ${formatTime(span.duration)} · ${formatTime(span.start)} into the run · thread ${span.thread}`;
  openDetail(spanName(span), [
    element("p.facts", span.phase !== "wait" && badge(span.status), element("span.muted", facts)),
    attachmentsBlock(attachments.filter((file) => idOf(file) === id)),
    ...data.outputs.filter((output) => output.id === id).flatMap(outputBlocks),
  ]);
}
