// @ts-check
/** @import { DotNet, Row, Shape, Span } from '../types' */

const Rows = 64;
export const BlockColumns = 32;
const MaxBlocks = 96;
const MaxRequests = 4;

/** The cells fetched so far, in blocks. The oldest are forgotten. */
export class Blocks {
  /** @type {Map<string, Row[] | null>} */
  #blocks = new Map();
  #requests = 0;
  #fetch;

  /** @param {DotNet} server @param {Shape} shape @param {(firstColumn: number, rows: Row[]) => void} onArrival */
  constructor(server, shape, onArrival) {
    this.#fetch = async (/** @type {number} */ row, /** @type {number} */ column) => {
      this.#blocks.set(key(row, column), null);
      this.#requests++;
      const window = { row, rows: Rows, column, columns: BlockColumns };
      /** @type {Row[] | null} */
      const rows = await server.invokeMethodAsync('ReadBlock', shape.version, window).catch(() => null) ?? null;
      this.#requests--;
      this.#blocks.set(key(row, column), rows);
      for (const oldest of [...this.#blocks.keys()].slice(0, -MaxBlocks)) this.#blocks.delete(oldest);
      onArrival(column, rows ?? []);
    };
  }

  get isBusy() { return this.#requests > 0; }

  /**
   * Fetches what is missing. Only a few requests run at once, so dragging the scroll bar builds no queue.
   * @param {Span} rows @param {Span} columns
   */
  need(rows, columns) {
    for (let row = rows.first - rows.first % Rows; row <= rows.last; row += Rows) {
      for (let column = columns.first - columns.first % BlockColumns; column <= Math.max(0, columns.last); column += BlockColumns) {
        if (this.#requests < MaxRequests && !this.#blocks.has(key(row, column))) this.#fetch(row, column);
      }
    }
  }

  /** The row as the block that holds this column has it. @param {number} row @param {number} column */
  row(row, column) { return this.#blocks.get(key(row, column))?.[row % Rows]; }

  /** Undefined until it has arrived. @param {number} row @param {number} column */
  cell(row, column) { return this.row(row, column)?.cells[column % BlockColumns]; }
}

/** @param {number} row @param {number} column */
const key = (row, column) => `${Math.floor(row / Rows)}:${Math.floor(column / BlockColumns)}`;
