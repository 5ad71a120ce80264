// @ts-check
// Live pages shift when an alert or a result arrives. A control that moves away between press and release still gets its click.
import { drag } from './drag.js';

const Controls = 'a, button, label, summary, [role=menuitem], [role=tab], [role=treeitem]';
const TextFields = 'input:not([type=checkbox], [type=radio]), select, textarea';
const StillPixels = 4;

addEventListener('pointerdown', press => {
  const { target, pointerId } = press;
  if (press.pointerType !== 'mouse' || press.button !== 0) return;
  if (!(target instanceof Element) || !target.closest(Controls) || target.closest(TextFields)) return;
  target.setPointerCapture(pointerId);
  // Moving off a control is how a click is called off.
  drag(press, move => {
    const hasMoved = Math.hypot(move.clientX - press.clientX, move.clientY - press.clientY) > StillPixels;
    if (hasMoved && target.hasPointerCapture(pointerId)) target.releasePointerCapture(pointerId);
  });
}, true);
