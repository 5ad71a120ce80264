// @ts-check

/**
 * Follows the pointer from a press until it is released.
 * @param {PointerEvent} press
 * @param {(move: PointerEvent) => void} onMove
 * @returns {Promise<unknown>} The release.
 */
export function drag(press, onMove) {
  const done = new AbortController();
  addEventListener('pointermove', move => move.pointerId === press.pointerId && onMove(move), { signal: done.signal });
  for (const end of ['pointerup', 'pointercancel']) addEventListener(end, () => done.abort(), { signal: done.signal });
  return new Promise(resolve => done.signal.addEventListener('abort', resolve));
}

/** @param {number} value @param {number} min @param {number} max */
export const clamp = (value, min, max) => Math.max(min, Math.min(max, value));
