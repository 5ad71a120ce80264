// @ts-check
// Builds the elements of the header and of rows. Data only ever becomes text nodes.
/** @import { Row, Span } from '../types' */
/** @import { Blocks } from './blocks.js' */
/** @import { Layout } from './layout.js' */

const MarkClasses = ['', 'warning', 'error'];
const Letter = '[\\u0590-\\u08FF\\uFB1D-\\uFDFF\\uFE70-\\uFEFC]';
const RightToLeft = new RegExp(`(${Letter}+(?: +${Letter}+)*)`);

/** @param {Layout} layout @param {Span} columns */
export function buildHead(layout, columns) {
  const { shape } = layout;
  const cells = cellsOf(layout, columns, 'columnheader', (cell, index) => {
    const { name, type } = shape.columns[index];
    cell.title = type ? `${name}\n${type}` : name;
    cell.append(make('span', 'name', visible(name)), type ? make('span', 'type', type) : '', make('span', 'resizer'));
    if (shape.canSort) cell.ariaSort = shape.sort?.column !== index ? 'none' : shape.sort.isDescending ? 'descending' : 'ascending';
  });
  if (layout.gutter) cells.unshift(gutter(layout, 'columnheader', make('span', 'unseen', 'Row')));
  return rowOf(-1, 'head', layout.headHeight, cells);
}

/** @param {Layout} layout @param {Blocks} blocks @param {number} index @param {Span} columns */
export function buildRow(layout, blocks, index, columns) {
  const row = blocks.row(index, columns.first);
  const cells = typeof row?.rawText === 'string' ? [across(layout, row)] : cellsOf(layout, columns, 'gridcell', (cell, column) => {
    const text = blocks.cell(index, column);
    if (layout.shape.isList && column === 0 && row) fillLead(layout, cell, row);
    else if (layout.shape.columns[column].isRaw) cell.append(make('code', '', ...inFileOrder(visible(text ?? ''))));
    else cell.append(text === null ? make('span', 'null', 'null') : visible(text ?? ''));
  });
  if (layout.gutter) cells.unshift(gutter(layout, 'rowheader', `${row ? row.number ?? index + 1 : ''}`));
  const element = rowOf(index, MarkClasses[row?.mark ?? 0], layout.rowHeight, cells);
  if (row?.note) element.title = element.ariaDescription = row.note;
  return element;
}

/** @param {string} tag @param {string} className @param {...(string | Node)} children */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/** Shows line breaks and control characters, which would otherwise hide. @param {string} text */
const visible = text => text.replace(/\r\n|[\0-\x1f]/g, found =>
  /[\r\n]/.test(found) ? '↵' : found === '\t' ? '→' : String.fromCharCode(0x2400 + found.charCodeAt(0)));

/** Keeps right-to-left fields from taking their neighbours along. @param {string} text */
const inFileOrder = text => text.split(RightToLeft).map((part, index) => index % 2 ? make('bdi', '', part) : part);

/** @param {number} index @param {string} className @param {number} height @param {HTMLElement[]} cells */
function rowOf(index, className, height, cells) {
  const row = Object.assign(make('div', `row ${className}`, ...cells), { role: 'row', ariaRowIndex: `${index + 2}` });
  row.dataset.row = `${index}`;
  Object.assign(row.style, { height: `${height}px`, lineHeight: `${height - 1}px` });
  return row;
}

/** @param {Layout} layout @param {string} role @param {number} column @param {number} width @param {string} className */
function cellOf(layout, role, column, width, className) {
  const cell = Object.assign(make('div', `cell ${className}`), { role, ariaColIndex: `${column + (layout.gutter ? 2 : 1)}` });
  cell.dataset.column = `${column}`;
  cell.style.width = `${width}px`;
  return cell;
}

/** @param {Layout} layout @param {Span} columns @param {string} role @param {(cell: HTMLElement, column: number) => void} fill */
function cellsOf(layout, { first, last }, role, fill) {
  const cells = [];
  for (let column = first; column <= last; column++) {
    const { isNumeric, isNested } = layout.shape.columns[column];
    const cell = cellOf(layout, role, column, layout.width(column), isNumeric ? 'numeric' : isNested ? 'nested' : '');
    if (column === first) cell.style.marginLeft = `${layout.edges[first] - layout.gutter}px`;
    fill(cell, column);
    cells.push(cell);
  }
  return cells;
}

/** @param {Layout} layout @param {string} role @param {string | Node} content */
function gutter(layout, role, content) {
  const cell = cellOf(layout, role, -1, layout.gutter, 'gutter');
  cell.append(content);
  return cell;
}

/** A malformed row's reason and text stay in view however far the columns scroll. @param {Layout} layout @param {Row} row */
function across(layout, row) {
  const cell = cellOf(layout, 'gridcell', 0, layout.element.clientWidth - layout.gutter, 'across');
  cell.style.left = `${layout.gutter}px`;
  cell.append(make('span', 'reason', visible(row.note ?? '')), make('code', '', ...inFileOrder(visible(row.rawText ?? ''))));
  return cell;
}

/** @param {Layout} layout @param {HTMLElement} cell @param {Row} row */
function fillLead(layout, cell, row) {
  const icon = (/** @type {string | null} */ name) =>
    layout.element.parentElement?.querySelector(`[hidden] [data-icon="${name}"]`)?.cloneNode(true) ?? '';
  const name = row.cells[0] ?? '';
  cell.classList.add('lead');
  const link = row.link ? { href: row.link, tabIndex: -1, draggable: false } : {};
  cell.append(icon(row.icon), Object.assign(make('a', '', visible(name)), link));
  if (layout.shape.hasMenu)
    cell.append(Object.assign(make('button', '', icon('menu')), { ariaLabel: `Actions for ${name}`, ariaHasPopup: 'menu', tabIndex: -1 }));
}
