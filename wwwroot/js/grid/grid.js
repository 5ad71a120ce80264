// @ts-check
// The browser's half of DataGrid.razor: draws the cells in view, and keeps the selection.
/** @import { Cell, DotNet, Shape } from '../types' */
import { clamp } from '../drag.js';
import { Blocks } from './blocks.js';
import { listen } from './input.js';
import { Layout } from './layout.js';
import { buildHead, buildRow, make } from './rows.js';

/** @type {WeakMap<HTMLElement, Grid>} */
const grids = new WeakMap();
let lastId = 0;

/** @param {HTMLElement | null} element @param {DotNet} server @param {Shape} shape */
export function show(element, server, shape) {
  if (!element?.isConnected) return;
  const grid = grids.get(element);
  if (grid) grid.show(shape);
  else grids.set(element, new Grid(element, server, shape));
}

/** @param {HTMLElement} element @param {boolean} withNames */
export const copy = (element, withNames) => void grids.get(element)?.copy(withNames);

/** @param {HTMLElement} element @param {number} row */
export function goToRow(element, row) {
  const grid = grids.get(element);
  if (!grid) return;
  for (const offset of [3, -3]) grid.layout.reveal({ row: Math.max(0, row + offset), column: grid.active.column });
  grid.layout.reveal({ row, column: grid.active.column });
  grid.select({ row, column: grid.shape.columns.length - 1 }, { row, column: 0 });
}

export class Grid {
  /** @type {Cell} */
  active = { row: 0, column: 0 };
  /** The selection's other corner, or null while nothing is selected. @type {Cell | null} */
  anchor = null;
  #activeId = `grid-cell-${++lastId}`;
  #sheet = make('div', 'sheet');
  /** @type {Map<number, HTMLElement>} */
  #rows = new Map();
  #drawnFor = '';
  #isHeld = false;

  /** @param {HTMLElement} element @param {DotNet} server @param {Shape} shape */
  constructor(element, server, shape) {
    this.element = element;
    this.server = server;
    this.layout = new Layout(element, shape);
    this.blocks = this.#blocksFor(this.layout);
    element.append(this.#sheet);
    element.addEventListener('scroll', () => this.draw(), { passive: true });
    const sizes = new ResizeObserver(() => element.isConnected ? requestAnimationFrame(() => this.redraw()) : sizes.disconnect());
    sizes.observe(element);
    listen(this);
    this.#start();
  }

  get shape() { return this.layout.shape; }

  get selection() {
    const { active, shape } = this;
    const anchor = this.anchor ?? active;
    const [row, column] = [Math.max(0, Math.min(active.row, anchor.row)), Math.min(active.column, anchor.column)];
    const rows = Math.max(active.row, anchor.row) - row + 1;
    if (shape.isList) return { row, rows, column: 0, columns: shape.columns.length };
    return { row, rows, column, columns: Math.abs(active.column - anchor.column) + 1 };
  }

  /** @param {Shape} shape */
  show(shape) {
    const keepsPlace = shape.keepsPlace && shape.rowCount >= this.shape.rowCount && shape.columns.length >= this.shape.columns.length;
    this.layout = new Layout(this.element, shape, this.layout);
    this.blocks = this.#blocksFor(this.layout);
    if (!keepsPlace) {
      this.active = { row: Math.min(0, this.active.row), column: clamp(this.active.column, 0, shape.columns.length - 1) };
      this.anchor = null;
      this.element.scrollTop = 0;
    }
    this.#start();
  }

  /** @param {Cell} cell @param {boolean} [extend] */
  moveTo({ row, column }, extend = false) {
    const cell = { row: clamp(row, extend ? 0 : -1, this.shape.rowCount - 1), column: clamp(column, 0, this.shape.columns.length - 1) };
    this.layout.reveal(cell);
    this.select(extend && !this.shape.isList ? this.anchor ?? this.active : cell, cell);
  }

  /** @param {Cell} anchor @param {Cell} active */
  select(anchor, active) {
    [this.anchor, this.active] = [anchor, active];
    this.draw();
  }

  /** @param {boolean} withNames */
  async copy(withNames) {
    /** @type {Promise<string | null>} */
    const reading = this.server.invokeMethodAsync('ReadText', this.selection, withNames);
    // Browsers allow the write only during the key press, so it is handed a promise. The server has said why, if that fails.
    const blob = reading.then(text => text === null ? Promise.reject() : new Blob([text], { type: 'text/plain' }));
    await navigator.clipboard.write([new ClipboardItem({ 'text/plain': blob })]).catch(() => undefined);
  }

  /** Keeps the elements as they are until the click that follows a release is over. @param {Promise<unknown>} release */
  async holdUntil(release) {
    this.#isHeld = true;
    await release;
    await new Promise(resolve => setTimeout(resolve));
    this.#isHeld = false;
    this.draw();
  }

  redraw() {
    this.layout.arrange();
    this.#drawnFor = '';
    this.draw();
  }

  draw() {
    const { layout, blocks } = this;
    const { rows, columns } = layout;
    blocks.need(rows, columns);
    this.element.ariaBusy = `${blocks.isBusy}`;

    // Elements are kept while they can be, because a click needs the same one under the press and the release.
    const drawnFor = `${columns.first}-${columns.last} ${layout.edges.at(-1)} ${this.element.clientWidth}`;
    if (drawnFor !== this.#drawnFor) {
      if (this.#isHeld) return;
      this.#drawnFor = drawnFor;
      this.#rows.clear();
      this.#sheet.replaceChildren(buildHead(layout, columns));
      Object.assign(this.#sheet.style, { width: `${layout.edges.at(-1)}px`, height: `${layout.height}px` });
    }
    for (const [index, row] of this.#rows) {
      const isFilled = row.dataset.waiting && this.#has(index);
      if (index >= rows.first && index <= rows.last && !isFilled) continue;
      row.remove();
      this.#rows.delete(index);
    }
    let previous = /** @type {Element} */ (this.#sheet.firstElementChild);
    for (let index = rows.first; index <= rows.last; index++) {
      const row = this.#rows.get(index) ?? buildRow(layout, blocks, index, columns);
      if (!row.isConnected) previous.after(row);
      if (!this.#has(index)) row.dataset.waiting = 'true';
      row.style.top = `${layout.rowTop(index)}px`;
      this.#rows.set(index, previous = row);
    }
    this.#markSelection();
  }

  /** What was drawn before stays until the first new cells arrive. */
  #start() {
    const { element, shape, layout } = this;
    Object.assign(element,
      { ariaRowCount: shape.rowCount + 1, ariaColCount: shape.columns.length + (layout.gutter ? 1 : 0), ariaBusy: true });
    this.#drawnFor = '';
    // A row can be scrolled to before any has arrived.
    this.#sheet.style.height = `${layout.height}px`;
    if (shape.rowCount > 0) this.blocks.need(layout.rows, layout.columns);
    else this.draw();
  }

  /** @param {Layout} layout */
  #blocksFor(layout) {
    return new Blocks(this.server, layout.shape, (firstColumn, rows) => {
      if (layout !== this.layout) return;
      layout.fit(firstColumn, rows);
      this.draw();
    });
  }

  /** @param {number} row */
  #has(row) { return Object.values(this.layout.columns).every(column => this.blocks.row(row, Math.max(0, column))); }

  #markSelection() {
    const { selection, active } = this;
    this.element.removeAttribute('aria-activedescendant');
    for (const cell of /** @type {NodeListOf<HTMLElement>} */ (this.#sheet.querySelectorAll('.cell:not(.gutter)'))) {
      const row = Number(cell.parentElement?.dataset.row);
      const column = cell.classList.contains('across') ? active.column : Number(cell.dataset.column);
      const isWithin = row >= selection.row && row < selection.row + selection.rows
        && column >= selection.column && column < selection.column + selection.columns;
      if (row >= 0) cell.ariaSelected = `${isWithin && this.anchor !== null}`;
      const isActive = cell.classList.toggle('active', row === active.row && column === active.column);
      if (isActive) this.element.setAttribute('aria-activedescendant', cell.id = this.#activeId);
      else cell.removeAttribute('id');
    }
  }
}
