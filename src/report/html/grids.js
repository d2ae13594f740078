// Shows the results as pages of cards, each with one grid, and moves from failure to failure across all pages.

const CARDS_PER_PAGE = 8;

/** @typedef {ReturnType<typeof shownGroups>[number] & {section?: Section, grid?: VirtualGrid}} Card */

const resultsView = {
  /** @type {Card[]} */
  cards: [],
  order: "failures",
  /** @type {(card: number) => void} */
  showPageOf: () => {},
  /** The card and the cell from which "next failure" and "previous failure" continue. */
  cursor: { card: 0, index: -1 },
};

/** Builds the section of a card on first use, because most cards of a large run are never shown. @param {Card} card */
function sectionOf(card) {
  return (card.section ??= (card.cells === listedCells ? listSection : matrixSection)(card, resultsView.order));
}

/** @param {Card} card */
function cardNode(card) {
  const section = sectionOf(card);
  card.grid = new VirtualGrid(section.title, section.layOut, section.failures[0] ?? 0, (index) => openAt(card, index));
  const counts = WORST_FIRST.filter((status) => card.counts[status]).map((status) =>
    element("span", glyph(status), ` ${formatTally(card.counts[status], status)}`),
  );
  // The grid can measure itself only once the card is in the document.
  queueMicrotask(fitGrids);
  const heading = element(
    "div.bar",
    element("h3", section.title),
    element("span.muted", section.shape),
    element("div.controls.counts", ...counts),
  );
  return element("section.card", heading, card.grid.node);
}

function fitGrids() {
  for (const card of resultsView.cards) {
    if (card.grid?.node.isConnected) card.grid.fit();
    else if (card.grid) card.grid = undefined;
  }
}

function drawGrids() {
  resultsView.order = byId("order").value;
  const groups = shownGroups([...matrices, { name: -1, cells: listedCells }]);
  const isList = (card) => card.cells === listedCells;
  resultsView.cards = groups.sort(
    (a, b) => ORDERS[resultsView.order](a, b) || isList(a) - isList(b) || compareNames(a.name, b.name),
  );
  resultsView.cursor = { card: 0, index: -1 };
  resultsView.showPageOf = showInPages(byId("grids"), resultsView.cards, CARDS_PER_PAGE, cardNode);
  if (!groups.length)
    byId("grids").append(element("p.card.muted", cells.length ? "No result matches." : "No test ran."));
  byId("next-failure").disabled = !cells.some((cell) => cell.shown && cell.status === FAILED);
}

/** @param {Card} card @param {number} index */
function openAt(card, index) {
  const cell = sectionOf(card).at(index);
  if (!cell) return;
  resultsView.cursor = { card: resultsView.cards.indexOf(card), index };
  const show = cell.givers ? showAgreement : showCell;
  show(cell, () => card.grid?.node.isConnected && card.grid.focus(card.grid.active));
  card.grid.node.classList.add("open");
}

/**
 * Opens the next or previous failure that matches the filter, and wraps around at the end.
 * @param {1 | -1} direction
 */
function stepToFailure(direction) {
  const { cards, cursor } = resultsView;
  for (let turn = 0; cards.length && turn <= cards.length; turn++) {
    const number = (cursor.card + direction * turn + cards.length) % cards.length;
    const card = cards[number];
    if (!card.counts[FAILED]) continue;
    const ahead = sectionOf(card).failures.filter((index) => turn > 0 || (index - cursor.index) * direction > 0);
    if (!ahead.length) continue;
    const index = ahead.at(direction > 0 ? 0 : -1);
    resultsView.showPageOf(number);
    openAt(card, index);
    card.grid.focus(index);
    return;
  }
}
