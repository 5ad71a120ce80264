// @ts-check
// MudBlazor moves the focus only for menus that have a button of their own.

const FramesToWait = 120;
/** @type {Element | null} */
let opener = null;

/** The menu appears a moment after the server has opened it. */
export function enter(frames = FramesToWait) {
  const menu = document.querySelector('.mud-popover-open [role=menu]');
  if (frames === FramesToWait && !menu?.contains(document.activeElement)) opener = document.activeElement;
  if (menu instanceof HTMLElement) {
    menu.tabIndex = -1;
    menu.focus({ preventScroll: true });
  }
  if (document.activeElement !== menu && frames > 0) requestAnimationFrame(() => enter(frames - 1));
}

export function leave() {
  if (opener instanceof HTMLElement && !document.querySelector('[role=dialog]')) opener.focus({ preventScroll: true });
}
