// @ts-check
// What a script's or notebook's page does outside its editors.
import { clamp, drag } from '../drag.js';

const Share = { min: 15, max: 85, step: 5 };

/** @param {string} name @param {string} text */
export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Lets a bar divide its parent's height between the editor and the results. @param {HTMLElement | null} bar */
export function split(bar) {
  const area = bar?.parentElement;
  if (!bar || !area) return;
  const move = (/** @type {number} */ percent) => {
    bar.ariaValueNow = `${Math.round(clamp(percent, Share.min, Share.max))}`;
    area.style.setProperty('--editor-share', `${bar.ariaValueNow}%`);
  };
  bar.addEventListener('pointerdown', press => {
    press.preventDefault();
    const { top, height } = area.getBoundingClientRect();
    drag(press, ({ clientY }) => move(100 * (clientY - top) / height));
  });
  bar.addEventListener('keydown', ({ key }) => {
    const step = { ArrowUp: -Share.step, ArrowDown: Share.step }[key];
    if (step) move(Number(bar.ariaValueNow) + step);
  });
}
