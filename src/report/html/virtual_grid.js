// A scrolling ARIA grid with one tab stop, which keeps only the cells near its viewport in the document.

/**
 * @typedef {object} Layout the contents of a grid at one width. Cells are numbered row by row.
 * @property {number} size the number of cells; the last row may be short
 * @property {number} columns
 * @property {number} cellWidth
 * @property {number} left the width of the row headers, or 0 for a grid without headers
 * @property {number} top the height of the column headers
 * @property {(index: number) => HTMLElement} cell
 * @property {(row: number) => HTMLElement} [rowHeader]
 * @property {(column: number) => HTMLElement} [columnHeader]
 */

const ROW_HEIGHT = 28;
const ROWS_IN_VIEW = 16;
/** A grid with up to this many rows is shown whole, without a scroll bar of its own. */
const ROWS_WITHOUT_SCROLLING = 32;
const OVERSCAN = 3;

/**
 * Adds and removes children until `parent` has exactly the wanted ones, in order. Children that stay are not touched,
 * so they keep the focus.
 * @param {HTMLElement} parent @param {Map<number, HTMLElement>} nodes
 * @param {number[]} wanted the indexes in ascending order @param {(index: number) => HTMLElement} make
 */
function reconcile(parent, nodes, wanted, make) {
  const keep = new Set(wanted);
  for (const [index, node] of nodes) {
    if (keep.has(index)) continue;
    node.remove();
    nodes.delete(index);
  }
  let next = null;
  for (const index of [...wanted].reverse()) {
    if (!nodes.has(index)) nodes.set(index, parent.insertBefore(make(index), next));
    next = nodes.get(index);
  }
}

/** Returns the rows or columns near the viewport, plus the active one, which must exist for the Tab key to reach it. */
function nearViewport(offset, extent, step, total, active) {
  const end = Math.min(total, Math.ceil((offset + extent) / step) + OVERSCAN);
  const indexes = new Set([active]);
  for (let index = Math.max(0, Math.floor(offset / step) - OVERSCAN); index < end; index++) indexes.add(index);
  return [...indexes].sort((a, b) => a - b);
}

class VirtualGrid {
  /**
   * @param {string} label @param {(width: number) => Layout} layOut
   * @param {number} active the cell to start at @param {(index: number) => void} open
   */
  constructor(label, layOut, active, open) {
    this.layOut = layOut;
    this.active = active;
    this.open = open;
    this.node = withAttributes(element("div.grid"), { role: "grid", "aria-label": label, tabindex: -1 });
    this.node.addEventListener("scroll", () => this.draw());
    this.node.addEventListener("keydown", (event) => this.onKey(event));
    this.node.addEventListener("click", (event) => {
      const cell = event.target.closest("[data-index]");
      if (!cell) return;
      this.focus(Number(cell.dataset.index));
      open(this.active);
    });
  }

  /** Lays out the grid if it is new or if its width has changed. */
  fit() {
    if (this.width === this.node.offsetWidth) return;
    this.width = this.node.offsetWidth;
    const hadFocus = this.node.contains(document.activeElement);
    const scrollbar = 16;
    this.layout = this.layOut(this.width - scrollbar);
    const { size, columns, cellWidth, left, top } = this.layout;
    this.rowCount = Math.ceil(size / columns);
    this.headers = left ? 1 : 0;
    this.rows = new Map();
    this.children = new WeakMap();
    const corner = withAttributes(element("div.corner"), {
      role: "columnheader",
      "aria-label": "test",
      "aria-colindex": 1,
    });
    this.head = left ? this.makeRow("div.head", 1, corner) : null;
    this.sheet = element("div.sheet", this.head);
    this.sheet.style.cssText =
      `width:${left + columns * cellWidth}px;height:${top + this.rowCount * ROW_HEIGHT}px;` +
      `--left:${left}px;--top:${top}px;--cell:${cellWidth}px;--row:${ROW_HEIGHT}px`;
    const scrolls = this.rowCount > ROWS_WITHOUT_SCROLLING;
    this.node.style.maxHeight = scrolls ? `${top + (ROWS_IN_VIEW + 0.6) * ROW_HEIGHT}px` : "";
    withAttributes(this.node, {
      "aria-rowcount": this.rowCount + this.headers,
      "aria-colcount": columns + this.headers,
    });
    this.node.replaceChildren(this.sheet);
    this.scrollToActive();
    if (hadFocus) this.activeNode().focus({ preventScroll: true });
  }

  makeRow(tag, number, header) {
    const row = withAttributes(element(tag, header), { role: "row", "aria-rowindex": number });
    this.children.set(row, new Map());
    return row;
  }

  position() {
    return [Math.floor(this.active / this.layout.columns), this.active % this.layout.columns];
  }

  activeNode() {
    const [row, column] = this.position();
    return this.children.get(this.rows.get(row)).get(column);
  }

  draw() {
    const { size, columns, cellWidth, left, top, cell, rowHeader, columnHeader } = this.layout;
    const { scrollTop, scrollLeft, clientWidth, clientHeight } = this.node;
    const [activeRow, activeColumn] = this.position();
    const wantedRows = nearViewport(scrollTop, clientHeight - top, ROW_HEIGHT, this.rowCount, activeRow);
    const wantedColumns = nearViewport(scrollLeft, clientWidth - left, cellWidth, columns, activeColumn);
    const fill = (row, wanted, role, make) =>
      reconcile(row, this.children.get(row), wanted, (column) => {
        const node = withAttributes(make(column), { role, "aria-colindex": column + 1 + this.headers });
        node.style.left = `${left + column * cellWidth}px`;
        return node;
      });

    if (this.head) fill(this.head, wantedColumns, "columnheader", columnHeader);
    reconcile(this.sheet, this.rows, wantedRows, (index) => {
      const header = rowHeader && withAttributes(rowHeader(index), { role: "rowheader", "aria-colindex": 1 });
      const row = this.makeRow("div.row", index + 1 + this.headers, header);
      row.style.top = `${top + index * ROW_HEIGHT}px`;
      return row;
    });
    for (const [index, row] of this.rows) {
      const first = index * columns;
      fill(
        row,
        wantedColumns.filter((column) => first + column < size),
        "gridcell",
        (column) => withAttributes(cell(first + column), { "data-index": first + column, tabindex: -1 }),
      );
    }
    if (this.tabStop) this.tabStop.tabIndex = -1;
    this.tabStop = this.activeNode();
    this.tabStop.tabIndex = 0;
  }

  scrollToActive() {
    const { cellWidth, left, top } = this.layout;
    const [row, column] = this.position();
    const node = this.node;
    node.scrollTop = clamp(node.scrollTop, top + (row + 1) * ROW_HEIGHT - node.clientHeight, row * ROW_HEIGHT);
    node.scrollLeft = clamp(node.scrollLeft, left + (column + 1) * cellWidth - node.clientWidth, column * cellWidth);
    this.draw();
  }

  /** @param {number} index */
  focus(index) {
    this.fit();
    this.active = index;
    this.scrollToActive();
    this.tabStop.focus({ preventScroll: true });
    this.tabStop.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    if (event.altKey || event.metaKey) return;
    if (event.key === "Enter" || event.key === " ") {
      event.preventDefault();
      this.open(this.active);
      return;
    }
    const { size, columns } = this.layout;
    const [row, column] = this.position();
    const target = {
      ArrowLeft: [row, column - 1],
      ArrowRight: [row, column + 1],
      ArrowUp: [row - 1, column],
      ArrowDown: [row + 1, column],
      PageUp: [row - ROWS_IN_VIEW, column],
      PageDown: [row + ROWS_IN_VIEW, column],
      Home: [event.ctrlKey ? 0 : row, 0],
      End: [event.ctrlKey ? Infinity : row, Infinity],
    }[event.key];
    if (!target) return;
    event.preventDefault();
    this.focus(Math.min(size - 1, clamp(target[0], 0, this.rowCount - 1) * columns + clamp(target[1], 0, columns - 1)));
  }
}
