/** A .NET object whose JSInvokable methods can be called. */
export interface DotNet { invokeMethodAsync<T = void>(method: string, ...args: unknown[]): Promise<T>; }

export interface Column {
  name: string; type: string | null; width: number | null; fills: boolean; isNumeric: boolean; isRaw: boolean; isNested: boolean;
}

export interface Row {
  cells: (string | null)[];
  mark: 0 | 1 | 2;
  number: number | null;
  note: string | null;
  rawText: string | null;
  link: string | null;
  icon: string | null;
}

/** All that a grid knows about its source, apart from the cells. */
export interface Shape {
  version: number;
  columns: Column[];
  rowCount: number;
  lastNumber: number;
  isList: boolean;
  sort: { column: number; isDescending: boolean } | null;
  canSort: boolean;
  hasMenu: boolean;
  keepsPlace: boolean;
}

/** Row -1 is the header and column -1 the row numbers. */
export interface Cell { row: number; column: number; }

/** First and last are both included. */
export interface Span { first: number; last: number; }

declare global {
  interface Window { Plotly?: { Plots: { resize(plot: Element): void } }; }
}
