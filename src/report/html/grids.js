// The results: a page of cards with a grid each, and the walk from failure to failure across all pages.

const CARDS_IN_PAGE = 8;

/** @typedef {ReturnType<typeof shownGroups>[number] & {section?: Section, grid?: VirtualGrid}} Card */

const results = {
  /** @type {Card[]} */
  cards: [],
  order: "failures",
  /** @type {(card: number) => void} */
  turnTo: () => {},
  /** Where the walk through the failures stands. */
  cursor: { card: 0, index: -1 },
};

/** Arranged only once it is needed, since most cards of a large run never are. @param {Card} card */
function sectionOf(card) {
  return (card.section ??= (card.cells === looseCells ? listSection : matrixSection)(card, results.order));
}

/** @param {Card} card */
function cardNode(card) {
  const section = sectionOf(card);
  card.grid = new VirtualGrid(section.title, section.layOut, section.failures[0] ?? 0, (index) => openAt(card, index));
  const counts = [FAILED, FLAKY, SKIPPED, PASSED].filter((status) => card.counts[status])
    .map((status) => el("span", glyph(status), ` ${count(card.counts[status])} ${STATUSES[status].name}`));
  // The grid can measure itself only once the card is in the document.
  queueMicrotask(fitGrids);
  const heading = el("div.bar", el("h3", section.title), el("span.muted", section.shape), el("div.controls.counts", ...counts));
  return el("section.card", heading, card.grid.node);
}

function fitGrids() {
  for (const card of results.cards) {
    if (card.grid?.node.isConnected) card.grid.fit();
    else if (card.grid) card.grid = undefined;
  }
}

function drawGrids() {
  results.order = byId("order").value;
  const groups = shownGroups([...matrices, { name: -1, cells: looseCells }]);
  const isLoose = (card) => card.cells === looseCells;
  results.cards = groups.sort((a, b) => ORDERS[results.order](a, b) || isLoose(a) - isLoose(b) || compareNames(a.name, b.name));
  results.cursor = { card: 0, index: -1 };
  results.turnTo = paged(byId("grids"), results.cards, CARDS_IN_PAGE, cardNode);
  if (!groups.length) byId("grids").append(el("p.card.muted", cells.length ? "No result matches." : "No test ran."));
  byId("next-failure").disabled = !cells.some((cell) => cell.shown && cell.status === FAILED);
}

/** @param {Card} card @param {number} index */
function openAt(card, index) {
  const cell = sectionOf(card).at(index);
  if (!cell) return;
  results.cursor = { card: results.cards.indexOf(card), index };
  showCell(cell, () => card.grid?.node.isConnected && card.grid.focus(card.grid.active));
  card.grid.node.classList.add("open");
}

/** Opens the next failure in view, going round at the end. @param {1 | -1} direction */
function stepToFailure(direction) {
  const { cards, cursor } = results;
  for (let turn = 0; cards.length && turn <= cards.length; turn++) {
    const number = (cursor.card + direction * turn + cards.length) % cards.length;
    const card = cards[number];
    if (!card.counts[FAILED]) continue;
    const ahead = sectionOf(card).failures.filter((index) => turn > 0 || (index - cursor.index) * direction > 0);
    if (!ahead.length) continue;
    const index = ahead.at(direction > 0 ? 0 : -1);
    results.turnTo(number);
    openAt(card, index);
    card.grid.focus(index);
    return;
  }
}
