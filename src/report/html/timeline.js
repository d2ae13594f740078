// Handles zooming and selecting in the timeline, with the pointer and with the keyboard.

const TIMELINE_HINT = "Click a step to open it. Drag to move, and hold Ctrl with the wheel to zoom.";
const SHORTEST_VIEW = 10;

/** @type {View} */
const view = { from: 0, to: runEnd, selected: null, matching: null };
const viewport = byId("lanes");
let paintIsDue = false;

function repaint() {
  if (paintIsDue) return;
  paintIsDue = true;
  requestAnimationFrame(() => {
    paintIsDue = false;
    paintTimeline(viewport.querySelector("canvas"), viewport, view);
  });
}

/** @param {number} from @param {number} length */
function setView(from, length) {
  const kept = Math.min(runEnd, Math.max(SHORTEST_VIEW, length));
  view.from = clamp(from, 0, runEnd - kept);
  view.to = view.from + kept;
  repaint();
}

/** @param {number} factor @param {number} [anchor] the moment that stays in place */
function zoom(factor, anchor = clamp(view.selected?.start ?? (view.from + view.to) / 2, view.from, view.to)) {
  const length = Math.max(SHORTEST_VIEW, (view.to - view.from) / factor);
  setView(anchor - ((anchor - view.from) * length) / (view.to - view.from), length);
}

/** @param {Span | null} span */
function describeSpan(span) {
  const status = span && span.phase !== "wait" && STATUSES[span.status].word;
  byId("caption").textContent = span
    ? [spanName(span), span.step, status, formatTime(span.duration), `thread ${span.thread}`]
        .filter(Boolean)
        .join(" · ")
    : TIMELINE_HINT;
}

/** @param {Span} span */
const laneIndex = (span) => lanes.findIndex((lane) => lane.thread === span.thread);

/** @param {Span} span */
function selectSpan(span) {
  view.selected = span;
  const length = view.to - view.from;
  if (span.start > view.to || span.start + span.duration < view.from) setView(span.start - length / 2, length);
  const top = laneIndex(span) * LANE.height;
  viewport.scrollTop = clamp(viewport.scrollTop, AXIS_HEIGHT + top + LANE.height - viewport.clientHeight, top);
  describeSpan(span);
  repaint();
}

/** Zooms in on a span, and leaves room for its neighbours. @param {Span} span */
function revealSpan(span) {
  setView(span.start - 4 * span.duration, 9 * span.duration);
  selectSpan(span);
  viewport.focus({ preventScroll: true });
  byId("timeline").scrollIntoView({ block: "start" });
}

function filterTimeline() {
  view.matching = isFiltering() ? new Set(spans.filter(spanMatches)) : null;
  repaint();
}

/** @param {KeyboardEvent} event */
function onTimelineKey(event) {
  const current = view.selected ?? lanes[0].spans[0];
  const own = lanes[laneIndex(current)].spans;
  const along = (by) => selectSpan(view.selected ? own[clamp(own.indexOf(current) + by, 0, own.length - 1)] : current);
  const across = (by) => {
    const lane = view.selected && lanes[laneIndex(current) + by];
    selectSpan(lane ? nearestSpan(lane, current.start + current.duration / 2, Infinity, () => true) : current);
  };
  const action = {
    ArrowLeft: () => along(-1),
    ArrowRight: () => along(1),
    ArrowUp: () => across(-1),
    ArrowDown: () => across(1),
    Home: () => selectSpan(own[0]),
    End: () => selectSpan(own.at(-1)),
    Enter: () => showSpan(current),
    "+": () => zoom(2),
    "=": () => zoom(2),
    "-": () => zoom(0.5),
    0: () => setView(0, runEnd),
  }[event.key];
  if (!action || isBrowserKey(event)) return;
  event.preventDefault();
  action();
}

/** @param {HTMLCanvasElement} canvas */
function followPointer(canvas) {
  const perPixel = () => (view.to - view.from) / (viewport.clientWidth - GUTTER);
  const momentAt = (event) => view.from + (event.offsetX - GUTTER) * perPixel();
  const spanAt = (event) => {
    const y = event.offsetY + viewport.scrollTop - AXIS_HEIGHT;
    const lane = event.offsetY > AXIS_HEIGHT && lanes[Math.floor(y / LANE.height)];
    if (!lane) return null;
    const near = (pixels, accept) => nearestSpan(lane, momentAt(event), pixels * perPixel(), accept);
    if (y % LANE.height >= LANE.waitTop - 1) return near(3, (span) => span.phase === "wait");
    // The mark of a failure is wider than a short step, so a click on the mark must find that step.
    const isMarked = (span) =>
      isFailure(span) && span.duration < 12 * perPixel() && (view.matching?.has(span) ?? true);
    return near(6, isMarked) ?? near(3, (span) => span.phase !== "wait");
  };

  let drag = null;
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    drag = { x: event.clientX, from: view.from, moved: false };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!drag || !event.buttons) return describeSpan(spanAt(event) ?? view.selected);
    drag.moved ||= Math.abs(event.clientX - drag.x) > 3;
    if (drag.moved) setView(drag.from - (event.clientX - drag.x) * perPixel(), view.to - view.from);
  });
  canvas.addEventListener("pointerleave", () => describeSpan(view.selected));
  canvas.addEventListener("click", (event) => {
    const span = !drag?.moved && spanAt(event);
    drag = null;
    if (!span) return;
    selectSpan(span);
    showSpan(span);
  });
  canvas.addEventListener(
    "wheel",
    (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      zoom(Math.exp(-clamp(event.deltaY, -50, 50) / 100), momentAt(event));
    },
    { passive: false },
  );
}

function drawTimeline() {
  byId("timeline").hidden = !lanes.length;
  if (!lanes.length) return;
  byId("legend").append(...legend(Object.keys(PHASES)), element("span", glyph(FAILED), "failed"));
  if (totals.known) byId("legend").append(element("span", glyph(KNOWN), STATUSES[KNOWN].word));
  viewport.firstChild.style.height = `${AXIS_HEIGHT + lanes.length * LANE.height}px`;
  describeSpan(null);
  followPointer(viewport.querySelector("canvas"));
  viewport.addEventListener("keydown", onTimelineKey);
  viewport.addEventListener("scroll", repaint);
  byId("zoom-in").addEventListener("click", () => zoom(2));
  byId("zoom-out").addEventListener("click", () => zoom(0.5));
  byId("zoom-reset").addEventListener("click", () => setView(0, runEnd));
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", repaint);
  new ResizeObserver(repaint).observe(viewport);
}
