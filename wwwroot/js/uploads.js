// @ts-check
// The browser's half of UploadTray.razor. Files go straight to the HTTP API, one after another, never through the page's connection.
/** @import { DotNet } from './types' */

const ProgressEveryMs = 200;
let queue = Promise.resolve();
let waiting = 0;
/** @type {XMLHttpRequest | undefined} */
let request;
let batch = new AbortController();
/** @type {(tray: DotNet) => void} */
let meetTray;
/** @type {Promise<DotNet>} */
let currentTray = new Promise(resolve => { meetTray = resolve; });

// Takes the files that are picked in, or dropped on, any element with data-upload-folder: from the start, before the tray is there.
const zoneOf = (/** @type {Event} */ { target }) => {
  const zone = target instanceof Element ? target.closest('[data-upload-folder]') : null;
  return zone instanceof HTMLElement ? zone : null;
};
const unmark = () => document.querySelector('[data-dropping]')?.removeAttribute('data-dropping');

document.addEventListener('click', event => {
  const input = zoneOf(event)?.querySelector('input[type=file]');
  if (input instanceof HTMLElement && event.target instanceof Element && event.target.closest('[data-upload-button]')) input.click();
});
document.addEventListener('change', event => {
  const [zone, input] = [zoneOf(event), event.target];
  if (!zone || !(input instanceof HTMLInputElement) || !input.files) return;
  enqueue(zone, [...input.files]);
  input.value = '';
});
document.addEventListener('dragover', event => {
  if (!event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  event.dataTransfer.dropEffect = zoneOf(event)?.toggleAttribute('data-dropping', true) ? 'copy' : 'none';
});
document.addEventListener('dragleave', unmark);
document.addEventListener('drop', event => {
  const zone = zoneOf(event);
  unmark();
  if (!zone || !event.dataTransfer?.files.length) return;
  event.preventDefault();
  enqueue(zone, [...event.dataTransfer.files]);
});
addEventListener('beforeunload', event => waiting > 0 && event.preventDefault());

/** @param {DotNet} reference */
export function attach(reference) {
  meetTray(reference);
  currentTray = Promise.resolve(reference);
}

/** Stops the running upload and those that wait. */
export function cancel() {
  batch.abort();
  batch = new AbortController();
  request?.abort();
}

/** @param {HTMLElement} zone @param {File[]} files */
function enqueue(zone, files) {
  const [folder, { signal }] = [zone.dataset.uploadFolder ?? '', batch];
  for (const file of files) {
    waiting++;
    queue = queue.then(() => currentTray).then(tray => signal.aborted ? undefined : upload(tray, folder, file))
      .catch(reportError).finally(() => waiting--);
  }
}

/** @param {DotNet} tray @param {string} folder @param {File} file */
async function upload(tray, folder, file) {
  /** @type {string | null} */
  const url = await tray.invokeMethodAsync('Begin', folder, file.name, file.size, waiting - 1);
  if (!url) return;
  const sending = request = new XMLHttpRequest();
  let reported = 0;
  sending.upload.onprogress = ({ loaded, timeStamp }) => {
    if (timeStamp - reported < ProgressEveryMs) return;
    reported = timeStamp;
    tray.invokeMethodAsync('Advance', loaded);
  };
  /** @type {Promise<string | null>} */
  const problem = new Promise(resolve => {
    sending.onload = () => resolve(sending.status < 300 ? null : sending.response?.detail ?? `The server answered ${sending.status}.`);
    sending.onerror = () => resolve('The file could not be sent. It may be a folder, or the connection was lost.');
    sending.onabort = () => resolve('Cancelled.');
  });
  sending.open('PUT', url);
  sending.responseType = 'json';
  sending.setRequestHeader('Content-Type', 'application/octet-stream');
  sending.send(file);
  await tray.invokeMethodAsync('End', await problem, waiting - 1);
}
