// @ts-check
// What pages keep in the browser, where it outlives a reload and a restart of the server.
const Prefix = 'ingeststudio.note.v1:';

/** @param {boolean} isLasting */
const storage = isLasting => isLasting ? localStorage : sessionStorage;

/** @param {string} key @param {boolean} isLasting */
export const read = (key, isLasting) => storage(isLasting).getItem(Prefix + key);

/** @param {string} key @param {boolean} isLasting @param {string | null} json */
export function write(key, isLasting, json) {
  // Without room for the new note, the old one must not come back in its place.
  storage(isLasting).removeItem(Prefix + key);
  try {
    if (json !== null) storage(isLasting).setItem(Prefix + key, json);
    return true;
  } catch {
    return false;
  }
}
