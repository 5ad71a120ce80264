// @ts-check
// What the pointer and the keyboard do in a grid.
/** @import { Cell } from '../types' */
/** @import { Grid } from './grid.js' */
import { drag } from '../drag.js';

const ResizeStep = 20;

/** @param {Grid} grid */
export function listen(grid) {
  const { element } = grid;
  element.addEventListener('pointerdown', event => press(grid, event));
  element.addEventListener('click', event => click(grid, event));
  element.addEventListener('dblclick', event => doubleClick(grid, event));
  element.addEventListener('contextmenu', event => {
    event.preventDefault();
    if (hit(event)) openMenu(grid, event.clientX, event.clientY);
  });
  element.addEventListener('keydown', event => {
    if (!event.altKey && (move(grid, event) || command(grid, event))) event.preventDefault();
  });
  element.addEventListener('pointerover', ({ target }) => {
    if (target instanceof HTMLElement && target.scrollWidth > target.clientWidth && target.matches('[role=gridcell], a'))
      target.title = target.textContent ?? '';
  });
}

/** @param {Event} event @param {string} selector */
const on = (event, selector) => event.target instanceof Element ? event.target.closest(selector) : null;

/** @param {Event} event @returns {Cell | null} */
function hit(event) {
  const cell = on(event, '.cell');
  return cell instanceof HTMLElement ? { row: Number(cell.parentElement?.dataset.row), column: Number(cell.dataset.column) } : null;
}

/** @param {Grid} grid @returns {Cell} */
const lastCell = ({ shape }) => ({ row: shape.rowCount - 1, column: shape.columns.length - 1 });

/** @param {Grid} grid @param {PointerEvent} event */
function press(grid, event) {
  const cell = hit(event);
  if (!cell || (event.button !== 0 && on(event, '[aria-selected=true]'))) return;
  if (on(event, '.resizer')) {
    const start = grid.layout.width(cell.column);
    drag(event, move => resize(grid, cell.column, start + move.clientX - event.clientX));
  } else if (grid.shape.isList) {
    if (event.button === 0) grid.holdUntil(drag(event, () => undefined));
    grid.select(cell, cell);
  } else {
    // A header selects its column, and a row number its row.
    const last = lastCell(grid);
    const far = { row: cell.row < 0 ? last.row : cell.row, column: cell.column < 0 ? last.column : cell.column };
    const near = (/** @type {Cell} */ to) => ({ row: cell.row < 0 ? 0 : to.row, column: cell.column < 0 ? 0 : to.column });
    const anchor = event.shiftKey ? grid.anchor ?? far : far;
    grid.select(anchor, near(cell));
    if (event.button !== 0 || event.pointerType === 'touch') return;
    drag(event, move => {
      const to = near(grid.layout.cellAt(move));
      if (cell.row >= 0 && cell.column >= 0) grid.layout.reveal(to);
      grid.select(anchor, to);
    });
  }
}

/** @param {Grid} grid @param {MouseEvent} event */
function click(grid, event) {
  const [cell, button] = [hit(event), on(event, 'button')?.getBoundingClientRect()];
  // New rows may have arrived since the press, and cleared the selection.
  if (button && cell) grid.select(cell, cell);
  if (button) openMenu(grid, button.left, button.bottom);
  else if (cell?.row === -1 && grid.shape.canSort && !on(event, '.resizer')) grid.server.invokeMethodAsync('SortBy', cell.column);
  else if (cell && cell.row >= 0 && on(event, '.nested') && !event.shiftKey) activate(grid);
}

/** @param {Grid} grid @param {MouseEvent} event */
function doubleClick(grid, event) {
  const cell = hit(event);
  if (cell && on(event, '.resizer')) {
    const { first, last } = grid.layout.rows;
    const texts = Array.from({ length: last - first + 1 }, (_, i) => grid.blocks.cell(first + i, cell.column));
    resize(grid, cell.column, grid.layout.measure(cell.column, texts));
  } else if (cell && cell.row >= 0 && !on(event, 'a, button')) {
    activate(grid);
  }
}

/** @param {Grid} grid @param {number} column @param {number} width */
function resize(grid, column, width) {
  grid.layout.resize(column, width);
  grid.redraw();
}

/** @param {Grid} grid @param {number} x @param {number} y */
function openMenu(grid, x, y) {
  if (grid.active.row >= 0) grid.server.invokeMethodAsync('ShowMenu', grid.active.row, grid.active.column, x, y);
}

/** @param {Grid} grid */
function activate({ active, shape, server, element }) {
  if (active.row < 0) server.invokeMethodAsync('SortBy', active.column);
  else if (shape.isList) element.querySelector(`[data-row="${active.row}"]`)?.querySelector('a')?.click();
  else server.invokeMethodAsync('ShowCell', active.row, active.column);
}

/** @param {Grid} grid @param {KeyboardEvent} event */
function move(grid, event) {
  const { row, column } = grid.active;
  const [last, page, far] = [lastCell(grid), grid.layout.rowsPerPage, event.ctrlKey || event.metaKey];
  const byRows = far || grid.shape.isList;
  const target = {
    ArrowUp: { row: far ? 0 : row - 1, column },
    ArrowDown: { row: far ? last.row : row + 1, column },
    ArrowLeft: { row, column: far ? 0 : column - 1 },
    ArrowRight: { row, column: far ? last.column : column + 1 },
    PageUp: { row: Math.max(0, row - page), column },
    PageDown: { row: row + page, column },
    Home: { row: byRows ? 0 : row, column: 0 },
    End: { row: byRows ? last.row : row, column: last.column },
  }[event.key];
  if (!target) return false;
  const resizes = row < 0 && target.row < 0 && event.shiftKey;
  if (resizes) resize(grid, column, grid.layout.width(column) + ResizeStep * Math.sign(target.column - column));
  else grid.moveTo(target, event.shiftKey);
  return true;
}

/** @param {Grid} grid @param {KeyboardEvent} event */
function command(grid, event) {
  const key = event.ctrlKey || event.metaKey ? `Ctrl+${event.key.toLowerCase()}` : event.key;
  if (key === 'Enter') {
    activate(grid);
  } else if (key === 'Ctrl+c') {
    grid.copy(event.shiftKey);
  } else if (key === 'Ctrl+a' && !grid.shape.isList) {
    grid.select(lastCell(grid), { row: 0, column: 0 });
  } else if (key === 'ContextMenu' || (key === 'F10' && event.shiftKey)) {
    grid.moveTo(grid.active, true);
    const box = (grid.element.querySelector('.active') ?? grid.element).getBoundingClientRect();
    openMenu(grid, box.left + 24, box.bottom);
  } else {
    return false;
  }
  return true;
}
