// @ts-check
// The parts of the shell that must not wait for the server: stored preferences, the splitter, and focus among tabs and in trees.
import { clamp, drag } from './drag.js';

const TabsKey = 'ingeststudio.tabs.v1';
const WidthKey = 'ingeststudio.explorer-width';
const WidthStep = 16;
const root = document.documentElement;
let explorerWidth = Number(localStorage.getItem(WidthKey)) || 240;
let frontTab = '';

export function readState() {
  return {
    isDark: root.dataset.theme === 'dark',
    timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC',
    tabs: sessionStorage.getItem(TabsKey)?.split('\n').slice(0, -1) ?? [],
  };
}

/** @param {boolean} isDark */
export function chooseTheme(isDark) {
  localStorage.setItem('ingeststudio.theme', root.dataset.theme = isDark ? 'dark' : 'light');
}

/** @param {string} title @param {string[]} urls */
export function showTabs(title, urls) {
  document.title = `${title} · IngestStudio`;
  sessionStorage.setItem(TabsKey, urls.map(url => `${url}\n`).join(''));
  setExplorerWidth(explorerWidth);
  const tab = document.querySelector('[role=tab][aria-selected=true]');
  if (!(tab instanceof HTMLElement) || tab.id === frontTab) return;
  tab.scrollIntoView({ inline: 'nearest', block: 'nearest' });
  // The control that had the focus may have left with its tab.
  if (frontTab && (document.activeElement === document.body || document.activeElement?.closest('[inert]'))) tab.focus();
  frontTab = tab.id;
}

export function revealTreeSelection() {
  document.querySelector('[role=treeitem][aria-selected=true]')?.scrollIntoView({ block: 'nearest' });
}

/** @param {string} text */
export async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // A page on plain HTTP has no navigator.clipboard.
    const fill = (/** @type {ClipboardEvent} */ copy) => {
      copy.clipboardData?.setData('text/plain', text);
      copy.preventDefault();
      copy.stopImmediatePropagation();
    };
    addEventListener('copy', fill, true);
    const isCopied = document.execCommand('copy');
    removeEventListener('copy', fill, true);
    return isCopied;
  }
}

/** @param {number} width */
function setExplorerWidth(width) {
  const splitter = document.querySelector('[data-splitter]');
  if (!splitter) return;
  explorerWidth = Math.round(clamp(width, Number(splitter.ariaValueMin), Number(splitter.ariaValueMax)));
  splitter.ariaValueNow = `${explorerWidth}`;
  root.style.setProperty('--explorer-width', `${explorerWidth}px`);
  localStorage.setItem(WidthKey, `${explorerWidth}`);
}

document.addEventListener('pointerdown', press => {
  if (!(press.target instanceof Element) || !press.target.matches('[data-splitter]')) return;
  press.preventDefault();
  const start = explorerWidth;
  drag(press, move => setExplorerWidth(start + move.clientX - press.clientX));
});

// Tabs that do not fit are reached with an ordinary wheel too.
document.addEventListener('wheel', ({ target, deltaY }) => {
  if (target instanceof Element) target.closest('[role=tablist]')?.scrollBy({ left: deltaY });
}, { passive: true });

document.addEventListener('keydown', event => {
  const { target, key } = event;
  const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
  if (!(target instanceof HTMLElement) || !step || event.altKey) return;
  if (target.matches('[data-splitter]')) setExplorerWidth(explorerWidth + step * WidthStep);
  const next = step > 0 ? target.nextElementSibling : target.previousElementSibling;
  if (target.matches('[role=tab]') && next instanceof HTMLElement) {
    next.focus();
    next.click();
  }
});

document.addEventListener('keydown', event => {
  const { target: item } = event;
  if (!(item instanceof HTMLElement) || item.role !== 'treeitem' || event.altKey) return;
  const items = [...item.parentElement?.children ?? []];
  const twisty = item.querySelector('[data-twisty]');
  const parent = items.slice(0, items.indexOf(item)).findLast(above => Number(above.ariaLevel) < Number(item.ariaLevel));
  const next = {
    ArrowDown: item.nextElementSibling,
    ArrowUp: item.previousElementSibling,
    ArrowRight: item.ariaExpanded === 'false' ? twisty : item.ariaExpanded ? item.nextElementSibling : null,
    ArrowLeft: item.ariaExpanded === 'true' ? twisty : parent,
    Home: items[0],
    End: items.at(-1),
  }[event.key];
  if (!(next instanceof HTMLElement)) return;
  event.preventDefault();
  if (next === twisty) next.click();
  else next.focus();
});
