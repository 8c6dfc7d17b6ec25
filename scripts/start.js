import { mkdir, writeFile } from 'node:fs/promises';
import { relative } from 'node:path';
import { parseArgs } from 'node:util';
import { BROWSER_NAMES, findBrowser } from '../src/automation/browsers/find.ts';
import { launchBrowser } from '../src/automation/browsers/launch.ts';
import { fromRoot } from './build/bundle.js';
import { openDevTools } from './devtools/index.js';
import { until } from './devtools/until.js';
import { provideBrowser } from './provide-browser.js';
import { serveDemo } from './serve-demo.js';

const USAGE = `Usage: npm start -- [url] [--browser chrome|firefox] [--headless]

Opens the demo, or the URL, in a fresh browser profile with the extension loaded and the panel open.
With --headless, or with no display, prints the definitions and saves a screenshot of the panel.`;

function readArguments() {
  const options = {
    browser: { type: 'string' },
    headless: { type: 'boolean' },
    help: { type: 'boolean', short: 'h' },
  };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  // Without the "--", npm keeps a flag's name for itself and passes on only its value.
  const named =
    values.browser ??
    positionals.find((each) => BROWSER_NAMES.includes(each)) ??
    BROWSER_NAMES.find((each) => each === process.env.npm_config_browser);
  if (named && !BROWSER_NAMES.includes(named))
    throw new Error(`--browser takes chrome or firefox, not "${named}".`);
  const [given, extra] = positionals.filter((each) => each !== named);
  const url = given && (/^(?:https?|file):/.test(given) ? given : `http://${given}`);
  if (extra || (url && !URL.canParse(url)))
    throw new Error(`"${extra ?? given}" is not expected here. Give one URL.`);
  const hasDisplay = process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  return { help: values.help, named, url, headless: values.headless || !hasDisplay };
}

/** A browser that is already there goes before one that would have to be fetched. */
async function chooseBrowser() {
  for (const name of BROWSER_NAMES) if (await findBrowser(name)) return name;
  return BROWSER_NAMES[0];
}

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

async function start() {
  const { help, named, url, headless } = readArguments();
  if (help) return console.log(USAGE);
  const name = named ?? (await chooseBrowser());
  const executable = await provideBrowser(name);
  console.log('Building…');
  await import('./build.js');

  const address = url ?? (await serveDemo()).url;
  console.log(`Opening ${address} in ${name}${headless ? ', without a window' : ''}…`);
  const browser = await launchBrowser(name, executable, {
    headless,
    enableExtensions: true,
    defaultViewport: null,
    args:
      name === 'chrome'
        ? ['--window-size=1400,900']
        : ['--remote-allow-system-access', '--width=1400', '--height=900'],
    extraPrefsFirefox: { 'devtools.toolbox.footer.height': 380 },
  });
  try {
    await browser.installExtension(fromRoot(`dist/${name}`));
    const page = (await browser.pages())[0] ?? (await browser.newPage());
    // With the panel open first, the evaluator runs from the page's first script on any site.
    const devtools = await openDevTools(name, page);
    await devtools.showPanel();
    await page.goto(address, { waitUntil: 'domcontentloaded' }).catch((error) => {
      throw new Error(`Could not open ${address}: ${error.message.split('\n')[0]}`);
    });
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

await start().catch((error) => {
  console.error(
    error.code?.startsWith?.('ERR_PARSE_ARGS')
      ? `${error.message.split('. ')[0]}.\n\n${USAGE}`
      : error.message,
  );
  process.exitCode = 1;
});
