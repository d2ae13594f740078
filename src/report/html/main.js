// Draws the page, and connects the toolbar and the global keyboard shortcuts.

const search = byId("search");
let searchTimer = 0;

function refresh() {
  clearTimeout(searchTimer);
  searchTimer = 0;
  filter.words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = applyFilter();
  byId("matches").textContent = isFiltering()
    ? `${formatCount(matches)} of ${plural(data.results.length, "result")}`
    : "";
  // While filtering, the overview of the whole run would only push the matches off the screen.
  byId("overview").hidden = isFiltering();
  drawGrids();
  drawMeasurements();
  drawAttachments();
  filterTimeline();
}

function drawStatusFilter() {
  const buttons = [null, ...WORST_FIRST].map((status) => {
    const name = status === null ? "all" : STATUSES[status].name;
    const total = status === null ? data.results.length : totals[name];
    const button = clickable(
      "button",
      () => {
        filter.status = status;
        for (const other of buttons) other.setAttribute("aria-pressed", String(other === button));
        refresh();
      },
      status !== null && glyph(status),
      element("span", status === KNOWN ? "known failures" : name),
      element("b", formatCount(total)),
    );
    return withAttributes(button, { "data-filter": name, "aria-pressed": status === null });
  });
  byId("filter").append(...buttons);
}

/** @param {KeyboardEvent} event */
function onPageKey(event) {
  if (isBrowserKey(event) || event.isComposing) return;
  const inSearch = event.target === search;
  if (event.key === "Escape" && inSearch && search.value) {
    search.value = "";
    refresh();
  } else if (event.key === "Escape" && !byId("detail").hidden) {
    closeDetail();
  } else if (event.key === "Enter" && inSearch) {
    if (searchTimer) refresh();
    const grid = resultsView.cards.find((card) => card.grid?.node.isConnected)?.grid;
    grid?.focus(grid.active);
  } else if (event.key === "/" && !inSearch) {
    search.focus();
    search.select();
  } else if ((event.key === "n" || event.key === "p") && !event.target.matches("input, select")) {
    stepToFailure(event.key === "n" ? 1 : -1);
  } else {
    return;
  }
  event.preventDefault();
}

drawHeader();
drawStatusFilter();
drawNotes();
drawFailureSummary();
drawKnownFailures();
drawCosts();
drawTimeline();
refresh();

search.addEventListener("input", () => {
  clearTimeout(searchTimer);
  searchTimer = setTimeout(refresh, 120);
});
byId("order").addEventListener("change", drawGrids);
byId("next-failure").addEventListener("click", () => stepToFailure(1));
document.addEventListener("keydown", onPageKey);
// Fitting the grids changes their heights. Inside the observer's callback, the browser would report that as a loop.
new ResizeObserver(() => requestAnimationFrame(fitGrids)).observe(byId("grids"));
