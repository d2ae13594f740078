// Groups the spans of the timeline into one lane for each thread.

/**
 * @typedef {object} Lane
 * @property {number} thread
 * @property {Span[]} spans the spans, sorted by their start
 * @property {{cls: number, arg: number, start: number, end: number}[]} stretches the periods of uninterrupted work on
 *   one argument, which can have a label even if their single steps are too short for one
 */

/** @returns {Lane[]} */
function buildLanes() {
  const byThread = new Map();
  for (const span of spans) {
    if (!byThread.has(span.thread)) byThread.set(span.thread, { thread: span.thread, spans: [], stretches: [] });
    byThread.get(span.thread).spans.push(span);
  }
  for (const lane of byThread.values()) {
    lane.spans.sort((a, b) => a.start - b.start);
    for (const { cls, arg, phase, start, duration } of lane.spans) {
      if (phase === "wait") continue;
      const last = lane.stretches.at(-1);
      if (last?.cls === cls && last.arg === arg) last.end = start + duration;
      else lane.stretches.push({ cls, arg, start, end: start + duration });
    }
  }
  return [...byThread.values()].sort((a, b) => a.thread - b.thread);
}

const lanes = buildLanes();
const runEnd = Math.max(
  1,
  data.duration,
  largest(spans, (span) => span.start + span.duration),
);

/**
 * Returns the span that is nearest to `moment` and at most `reach` away. A wait for locks can overlap many steps, so
 * `accept` says which kind of span the caller wants.
 * @param {Lane} lane @param {number} moment @param {number} reach @param {(span: Span) => boolean} accept
 * @returns {Span | null}
 */
function nearestSpan(lane, moment, reach, accept) {
  let nearest = null;
  for (const span of lane.spans) {
    const distance = Math.max(0, span.start - moment, moment - span.start - span.duration);
    if (distance <= reach && accept(span)) [nearest, reach] = [span, distance];
  }
  return nearest;
}
