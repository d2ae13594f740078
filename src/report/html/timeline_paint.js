// Paints the timeline on a canvas, since an element for each step would not scale.

/** @typedef {{from: number, to: number, selected: Span | null, matching: Set<Span> | null}} View */

const AXIS_HEIGHT = 22;
const GUTTER = 70;
/** The layout of a lane, from the top: labels, steps, and a separate strip for waits, which may overlap steps. */
const LANE = { height: 44, stepTop: 15, stepHeight: 19, waitTop: 36, waitHeight: 6 };

/** @param {Span} span */
const isFailure = ({ status }) => status === FAILED || status === KNOWN;

/** Returns the same fill patterns that the style sheet gives the legend, so that phases differ in more than colour. */
function phaseFills(context, colour) {
  const tile = (phase, mark) => {
    const pen = withAttributes(element("canvas"), { width: 6, height: 6 }).getContext("2d");
    pen.fillStyle = colour(phase);
    pen.fillRect(0, 0, 6, 6);
    pen.fillStyle = colour("hatch");
    mark(pen);
    return context.createPattern(pen.canvas, "repeat");
  };
  return {
    test: colour("test"),
    setup: tile("setup", (pen) => [0, 1, 2, 3, 4, 5].forEach((x) => pen.fillRect(x, 5 - x, 2, 1))),
    teardown: tile("teardown", (pen) => pen.fillRect(2, 2, 2, 2)),
    wait: tile("wait", (pen) => pen.fillRect(0, 0, 2, 6)),
  };
}

/** Returns round times for the axis, with enough digits to tell them apart. @param {View} view @param {number} width */
function axisTicks({ from, to }, width) {
  const rough = (to - from) / Math.max(4, width / 100);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(1, power * [1, 2, 5, 10].find((factor) => factor * power >= rough));
  const [unit, symbol] = to >= 1e6 ? [1e6, "s"] : to >= 1e3 ? [1e3, "ms"] : [1, "µs"];
  const ticks = [];
  for (let moment = Math.ceil(from / step) * step; moment <= to; moment += step) {
    ticks.push({ moment, label: `${Number((moment / unit).toFixed(6))} ${symbol}` });
  }
  return ticks;
}

/** @param {HTMLCanvasElement} canvas @param {HTMLElement} viewport @param {View} view */
function paintTimeline(canvas, viewport, view) {
  const { clientWidth: width, clientHeight: height, scrollTop } = viewport;
  if (width <= GUTTER) return;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  canvas.style.cssText = `width:${width}px;height:${height}px`;
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  const style = getComputedStyle(viewport);
  const colour = (name) => style.getPropertyValue(`--${name}`);
  const [ink, muted, line, background] = ["ink", "muted", "line", "card"].map(colour);
  const fills = phaseFills(context, colour);
  context.font = `11px ${style.fontFamily}`;
  context.textBaseline = "middle";

  const scale = (width - GUTTER) / (view.to - view.from);
  const xOf = (moment) => clamp(GUTTER + (moment - view.from) * scale, GUTTER, width);
  const box = (fill, x, y, w, h) => {
    context.fillStyle = fill;
    context.fillRect(x, y, w, h);
  };
  const write = (fill, text, x, y, room = Infinity) => {
    if (room < 24 || context.measureText(text).width > room) return false;
    context.fillStyle = fill;
    context.fillText(text, x, y);
    return true;
  };
  const frame = (span, top) => {
    const x = Math.min(xOf(span.start), width - 2);
    const w = Math.max(1, xOf(span.start + span.duration) - x);
    return span.phase === "wait"
      ? [x, top + LANE.waitTop, w, LANE.waitHeight]
      : [x, top + LANE.stepTop, w, LANE.stepHeight];
  };

  function paintSpans(members, top) {
    const painted = { wait: 0, step: 0 };
    for (const span of members) {
      const strip = span.phase === "wait" ? "wait" : "step";
      // Thousands of steps can share one pixel, and painting one of them is enough.
      if (xOf(span.start + span.duration) < painted[strip]) continue;
      const [x, y, w, h] = frame(span, top);
      painted[strip] = Math.floor(x + w);
      box(fills[span.phase], Math.floor(x), y, Math.ceil(w) - (w > 12 ? 1 : 0), h);
      if (span.phase === "test" && w > 40)
        write(background, nameOf(span.test < 0 ? span.cls : span.test), x + 4, y + h / 2, w - 8);
    }
  }

  function paintFailures(members, top, status) {
    const fill = colour(STATUSES[status].name);
    let marked = 0;
    for (const span of members) {
      const [x, y, w, h] = span.status === status ? frame(span, top) : [];
      if (!w || x + w < marked) continue;
      const left = clamp(x + Math.min(0, w / 2 - 6), GUTTER, width - 12);
      box(fill, left, y, Math.max(w, 12), h);
      write(background, STATUSES[status].glyph, left + 1.5, y + h / 2 + 1);
      write(background, span.test < 0 ? span.step : nameOf(span.test), left + 15, y + h / 2, w - 18);
      marked = left + Math.max(w, 12) + 6;
    }
  }

  function paintLane(lane, top) {
    write(muted, `thread ${lane.thread}`, 0, top + LANE.stepTop + LANE.stepHeight / 2);
    for (const { cls, arg, start, end } of lane.stretches) {
      const [x, room] = [xOf(start), xOf(end) - xOf(start) - 6];
      if (room < 24) continue;
      box(muted, x, top + 3, 1, LANE.stepTop - 3);
      const labels = arg < 0 ? [nameOf(cls)] : [`${nameOf(cls)} · ${nameOf(arg)}`, nameOf(arg)];
      labels.some((label) => write(ink, label, x + 4, top + 8, room));
    }
    const inView = lane.spans.filter((span) => span.start <= view.to && span.start + span.duration >= view.from);
    const matching = view.matching ? inView.filter((span) => view.matching.has(span)) : inView;
    if (view.matching) {
      context.globalAlpha = 0.15;
      paintSpans(inView, top);
      context.globalAlpha = 1;
    }
    paintSpans(matching, top);
    for (const status of [KNOWN, FAILED]) paintFailures(matching, top, status);
    if (!inView.includes(view.selected)) return;
    const [x, y, w, h] = frame(view.selected, top);
    context.strokeStyle = ink;
    context.lineWidth = 2;
    context.strokeRect(x - 1, y - 1, w + 2, h + 2);
  }

  const ticks = axisTicks(view, width - GUTTER);
  for (const { moment } of ticks) box(line, Math.round(xOf(moment)), 0, 1, height);
  lanes.forEach((lane, index) => {
    const top = AXIS_HEIGHT + index * LANE.height - scrollTop;
    if (top > -LANE.height && top < height) paintLane(lane, top);
  });
  box(background, 0, 0, width, AXIS_HEIGHT - 2);
  for (const { moment, label } of ticks) write(muted, label, xOf(moment), 10, width - xOf(moment));
}
