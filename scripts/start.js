import { mkdir, writeFile } from 'node:fs/promises';
import { relative } from 'node:path';
import { fromRoot } from './build/bundle.js';
import { until } from './devtools/until.js';
import { runWithArguments } from './launcher/arguments.js';
import { goTo, openPanel, openWindow } from './launcher/window.js';
import { provideBrowser } from './provide-browser.js';
import { serveDemo } from './serve-demo.js';

const USAGE = `Usage: npm start -- [url] [--browser chrome|firefox] [--headless]

Opens the demo, or the URL, in a fresh browser profile with the extension loaded and the panel open.
With --headless, or with no display, prints the definitions and saves a screenshot of the panel.`;

async function printDefinitions(page) {
  const { attach } = await import('../dist/puppeteer.js');
  const { definitions, problems } = await (await attach(page)).report();
  const plain = (text) => text.replace(/[\p{Cc}\s]+/gu, ' ');
  console.log(`\n${definitions.length} definitions:`);
  for (const { name, value, status, query } of definitions) {
    console.log(
      `  ${plain(name).padEnd(20)} ${plain(status === 'active' ? JSON.stringify(value) : status).padEnd(10)} ${plain(query)}`,
    );
  }
  for (const { severity, message } of problems)
    if (severity === 'error') console.log(`\nerror: ${plain(message)}`);
}

async function saveScreenshot(devtools) {
  await devtools.setSize(1200, 600);
  await until('the panel to fill in', () =>
    devtools.evaluate("!!document.querySelector('#view .row, #view .state h2')"),
  );
  const path = fromRoot('artifacts/panel.png');
  await mkdir(fromRoot('artifacts'), { recursive: true });
  await writeFile(path, await devtools.screenshot());
  console.log(`\nA screenshot of the panel is in ${relative(process.cwd(), path)}.`);
}

async function start({ name, url, headless }) {
  const executable = await provideBrowser(name);
  console.log('Building…');
  await import('./build.js');

  const address = url ?? (await serveDemo()).url;
  console.log(`Opening ${address} in ${name}${headless ? ', without a window' : ''}…`);
  const browser = await openWindow(name, executable, headless);
  try {
    await browser.installExtension(fromRoot(`dist/${name}`));
    const page = (await browser.pages())[0] ?? (await browser.newPage());
    const devtools = await openPanel(name, page);
    await goTo(page, address);
    if (headless) {
      await printDefinitions(page);
      await saveScreenshot(devtools);
    } else {
      console.log('The Custom Media panel is open in DevTools. Close the browser, or press Ctrl-C, to stop.');
      await new Promise((resolve) => browser.once('disconnected', resolve));
    }
  } finally {
    await browser.close().catch(() => {});
  }
}

await runWithArguments(USAGE, start);
