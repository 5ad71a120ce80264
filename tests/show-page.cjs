// Usage: node show-page.cjs BROWSER URL TEXT. Fails unless the page comes to show the text without an error on its console.
const { chromium } = require('playwright-core');

async function show(executablePath, url, text) {
  const browser = await chromium.launch({ executablePath });
  try {
    const page = await browser.newPage();
    const errors = [];
    page.on('console', message => message.type() === 'error' && errors.push(message.text()));
    await page.goto(url);
    await page.getByText(text).first().waitFor({ timeout: 60_000 });
    if (errors.length > 0) {
      throw new Error(errors.join('\n'));
    }
  } finally {
    await browser.close();
  }
}

show(...process.argv.slice(2));
