// Draws the numbers that tests and hooks have recorded: a bar chart for each name, with a bar for each argument.

const CHARTS_PER_PAGE = 6;
const BARS_PER_PAGE = 12;

/** @typedef {Place & {attempt: number, name: string, value: number, unit: string}} Measurement */

/** Returns the last value of each argument, for each test, name and unit. @returns {Measurement[][]} */
function findCharts() {
  const charts = new Map();
  for (const [cls, test, arg, position, attempt, name, value, unit] of data.measurements) {
    const measurement = { cls, test, arg, attempt, name, value, unit };
    const result = resultAfter(measurement, position);
    if (attempt < result?.attempts) continue;
    if (result) (result.measurements ??= new Map()).set(JSON.stringify([name, unit]), measurement);
    const key = JSON.stringify([cls, test, name, unit]);
    if (!charts.has(key)) charts.set(key, new Map());
    charts.get(key).set(arg, measurement);
  }
  // The order of the events depends on the threads, so it is not used.
  const compareTexts = (a, b) => (naturalKey(a) > naturalKey(b)) - (naturalKey(a) < naturalKey(b));
  return [...charts.values()]
    .map((bars) => [...bars.values()].sort((a, b) => compareNames(a.arg, b.arg)))
    .sort(([a], [b]) => compareNames(a.cls, b.cls) || compareNames(a.test, b.test) || compareTexts(a.name, b.name));
}

const charts = findCharts();

/** @param {Measurement} measurement */
const amountOf = ({ value, unit }) => `${formatNumber(value)} ${unit}`.trim();

/** @param {Measurement[]} bars */
function chartNode(bars) {
  // All bars start at zero. The values are scaled first, because the distance between two of them can overflow.
  const scale = largest(bars, ({ value }) => Math.abs(value)) || 1;
  const below = largest(bars, ({ value }) => -value / scale);
  const extent = below + largest(bars, ({ value }) => value / scale) || 1;
  const list = element("div");
  showInPages(list, bars, BARS_PER_PAGE, (measurement) => {
    const share = measurement.value / scale;
    const bar = element("i.swatch.test");
    bar.style.marginLeft = `${(100 * (below + Math.min(0, share))) / extent}%`;
    bar.style.width = `${(100 * Math.abs(share)) / extent}%`;
    // A number from a test that failed or stopped early may mean little, so its bar says so.
    const status = cellsByKey.get(keyOf(measurement.cls, measurement.test, measurement.arg))?.status ?? PASSED;
    const label = clipped(nameOf(measurement.arg < 0 ? measurement.cls : measurement.arg));
    if (status !== PASSED) label.append(` (${STATUSES[status].word})`);
    const amount = withAttributes(element("span.clip", amountOf(measurement)), {
      title: `${measurement.value} ${measurement.unit}`.trim(),
    });
    return element("div.measured", label, element("div.stack", bar), amount);
  });
  const owner = element("span.muted", idOf({ ...bars[0], arg: -1 }));
  return element("figure", element("figcaption.clip", element("b", bars[0].name), owner), list);
}

function drawMeasurements() {
  const shown = charts.filter((bars) => bars.some((bar) => placeMatches(bar, bar.name)));
  byId("measurements").hidden = !shown.length;
  showInPages(byId("charts"), shown, CHARTS_PER_PAGE, chartNode);
}

/** @param {Map<string, Measurement>} [measurements] */
function measurementsBlock(measurements = new Map()) {
  const lines = [...measurements.values()].map(({ name, value, unit }) => `${name}: ${value} ${unit}`.trim());
  return textBlock("Measurements", lines.join("\n"));
}
