// @ts-check
let isReloading = false;

// Retries go on while the browser signs in again, and a second reload would break that off.
function reloadOnce() {
  if (!isReloading) location.reload();
  isReloading = true;
}

// A restarted server no longer knows this page. Tabs and view state are in the browser, so a reload brings them back.
document.getElementById('components-reconnect-modal')?.addEventListener('components-reconnect-state-changed', async event => {
  const { state } = /** @type {CustomEvent<{state: string}>} */ (event).detail;
  if (state === 'rejected' || (state === 'retrying' && await hasSignInEnded())) reloadOnce();
});

// The server also cuts the connection when the sign-in ends. A reload then leads to signing in, and back here.
const hasSignInEnded = () => fetch('api/me').then(answer => answer.status === 401, () => false);

for (const link of document.querySelectorAll('[data-reload]')) {
  link.addEventListener('click', event => {
    event.preventDefault();
    location.reload();
  });
}
