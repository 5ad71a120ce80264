// @ts-check

/**
 * Follows the pointer from a press until it is released.
 * @param {PointerEvent} press
 * @param {(move: PointerEvent) => void} onMove
 */
export function drag(press, onMove) {
  const done = new AbortController();
  addEventListener('pointermove', move => move.pointerId === press.pointerId && onMove(move), { signal: done.signal });
  for (const end of ['pointerup', 'pointercancel']) addEventListener(end, () => done.abort(), { signal: done.signal });
}

/** @param {number} value @param {number} min @param {number} max */
export const clamp = (value, min, max) => Math.max(min, Math.min(max, value));
