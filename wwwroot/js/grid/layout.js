// @ts-check
/** @import { Cell, Row, Shape, Span } from '../types' */
import { clamp } from '../drag.js';

// Browsers cannot lay out much more; beyond it, a pixel of scrolling stands for several.
const MaxHeight = 8_000_000;
const Width = { min: 48, unknown: 120, fitted: 340, max: 2000, fill: 220, padding: 24 };
const Overscan = { rows: 6, pixels: 200 };
const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement('canvas').getContext('2d'));

/** Where rows and columns are. */
export class Layout {
  /** Widths that the user set, by column name. @type {Map<string, number>} */
  chosen;
  /** @type {number[]} */
  #fitted = [];
  /** Each column's left edge, then the last one's right edge. @type {number[]} */
  edges = [];

  /** @param {HTMLElement} element @param {Shape} shape @param {Layout} [before] */
  constructor(element, shape, before) {
    this.element = element;
    this.shape = shape;
    this.chosen = before?.chosen ?? new Map();
    this.rowHeight = shape.isList ? 30 : 26;
    this.headHeight = shape.columns.some(column => column.type) ? 42 : 30;
    this.gutter = shape.isList ? 0 : 24 + 8 * Math.max(3, `${shape.lastNumber}`.length);
    this.fullHeight = this.headHeight + shape.rowCount * this.rowHeight;
    this.height = Math.min(this.fullHeight, MaxHeight);
    this.arrange();
  }

  get #stretch() {
    const view = this.element.clientHeight;
    return this.fullHeight > this.height ? (this.fullHeight - view) / (this.height - view) : 1;
  }

  get #top() { return this.element.scrollTop * this.#stretch; }

  get rowsPerPage() { return Math.max(1, Math.floor((this.element.clientHeight - this.headHeight) / this.rowHeight)); }

  /** @returns {Span} */
  get rows() {
    const first = Math.floor(this.#top / this.rowHeight);
    return { first: Math.max(0, first - Overscan.rows), last: Math.min(this.shape.rowCount - 1, first + this.rowsPerPage + Overscan.rows) };
  }

  /** @returns {Span} */
  get columns() {
    const { scrollLeft, clientWidth } = this.element;
    return { first: Math.max(0, this.#columnAt(scrollLeft - Overscan.pixels)),
      last: this.#columnAt(scrollLeft + clientWidth + Overscan.pixels) };
  }

  /** @param {number} column */
  width(column) { return this.edges[column + 1] - this.edges[column]; }

  /** @param {number} row */
  rowTop(row) { return this.headHeight + row * this.rowHeight - this.#top + this.element.scrollTop; }

  /** The cell nearest to a point of the window. @param {MouseEvent} point @returns {Cell} */
  cellAt(point) {
    const box = this.element.getBoundingClientRect();
    const row = Math.floor((point.clientY - box.top - this.headHeight + this.#top) / this.rowHeight);
    return { row: clamp(row, 0, this.shape.rowCount - 1), column: this.#columnAt(point.clientX - box.left + this.element.scrollLeft) };
  }

  arrange() {
    const { columns } = this.shape;
    const widths = columns.map((column, i) => this.chosen.get(column.name) ?? column.width ?? this.#fitted[i] ?? Width.unknown);
    const filler = columns.findIndex(column => column.fills && !this.chosen.has(column.name));
    const spare = this.element.clientWidth - widths.reduce((sum, width) => sum + width, this.gutter);
    if (filler >= 0) widths[filler] = Math.max(Width.fill, widths[filler] + spare);
    this.edges = [this.gutter];
    widths.forEach((width, i) => this.edges.push(this.edges[i] + width));
  }

  /** @param {number} column @param {number} width */
  resize(column, width) {
    this.chosen.set(this.shape.columns[column].name, Math.round(clamp(width, Width.min, Width.max)));
    this.arrange();
  }

  /** Sizes columns to the first of their cells that arrive. @param {number} first @param {Row[]} rows */
  fit(first, rows) {
    for (let i = 0; i < (rows[0]?.cells.length ?? 0); i++)
      this.#fitted[first + i] ??= Math.min(Width.fitted, this.measure(first + i, rows.map(row => row.cells[i])));
    this.arrange();
  }

  /** @param {number} column @param {(string | null | undefined)[]} texts */
  measure(column, texts) {
    const { name, type } = this.shape.columns[column];
    const family = getComputedStyle(this.element).fontFamily;
    const widest = (/** @type {string} */ font, /** @type {string[]} */ all) => {
      ruler.font = `${font} ${family}`;
      return Math.max(0, ...all.map(text => ruler.measureText(text).width));
    };
    // Cells draw all digits and hyphens equally wide, which a canvas does not, so this errs on the wide side.
    const cells = texts.map(text => (text ?? 'null').replace(/[\d-]/g, '0'));
    return Math.ceil(Width.padding + Math.max(widest('13.6px', cells),
      widest('600 12.5px', [name]), widest('11px', [type?.slice(0, 24) ?? ''])));
  }

  /** Scrolls as little as brings the cell into view. @param {Cell} cell */
  reveal({ row, column }) {
    const { element } = this;
    const top = clamp(this.#top, (row + 1) * this.rowHeight + this.headHeight - element.clientHeight, row * this.rowHeight);
    if (row >= 0) element.scrollTop = top / this.#stretch;
    const left = Math.min(this.edges[column] - this.gutter, Math.max(element.scrollLeft, this.edges[column + 1] - element.clientWidth));
    if (!this.shape.isList) element.scrollLeft = left;
  }

  /** @param {number} x */
  #columnAt(x) { return Math.min(this.shape.columns.length - 1, Math.max(0, this.edges.findLastIndex(edge => edge <= x))); }
}
