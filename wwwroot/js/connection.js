// @ts-check
// A restarted server no longer knows this page. Tabs and view state are in the browser, so a reload brings them back.
document.getElementById('components-reconnect-modal')?.addEventListener('components-reconnect-state-changed', event => {
  if (/** @type {CustomEvent<{state: string}>} */ (event).detail.state === 'rejected') location.reload();
});

for (const link of document.querySelectorAll('[data-reload]')) {
  link.addEventListener('click', event => {
    event.preventDefault();
    location.reload();
  });
}
