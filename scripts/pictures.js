// npm run pictures: takes the pictures in docs/images from the real panel, on the demo.
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { launch } from '../test/support/browsers.js';
import { command } from '../test/support/command.js';
import { openPanel } from '../test/support/panel.js';
import { viewOpenedBy } from '../test/support/side-by-side.js';
import { eventually } from '../test/support/wait.js';
import { fromRoot } from './build/bundle.js';
import { until } from './devtools/until.js';
import { provideBrowser } from './provide-browser.js';
import { serveDemo } from './serve-demo.js';

/** For the Chrome Web Store's promotional tile. */
const TILE = `body { display: grid; place-content: center; place-items: center; height: 100vh; margin: 0;
  background: #5b3fd0; color: #fff; font: bold 28px system-ui } svg { width: 150px }`;

await provideBrowser('chrome');
await import('./build.js');
await mkdir(fromRoot('docs/images'), { recursive: true });

const browser = await launch('chrome', { extension: true });
try {
  const page = await browser.newPage();
  const demo = await serveDemo();
  const folder = fromRoot('artifacts/demo-problems');
  await command(['audit', demo.url, '--out', folder]);
  await page.setViewport({ width: 1100, height: 800 });
  await page.goto(pathToFileURL(`${folder}/index.html`).href);
  await (await page.$('article:has(figure)')).screenshot({ path: fromRoot('docs/images/audit.png') });

  await page.setViewport({ width: 440, height: 280 });
  await page.goto('about:blank');
  await page.setContent(
    `<style>${TILE}</style>${await readFile(fromRoot('extension/icons/icon.svg'))}Custom Media DevTools`,
  );
  await page.screenshot({ path: fromRoot('docs/images/store-tile.png') });

  await page.setViewport({ width: 800, height: 600 });
  await page.goto(demo.url);
  const panel = await openPanel('chrome', page);
  const take = async (name) => {
    await panel.run(() => document.activeElement.blur());
    await eventually(() => panel.run(() => document.getAnimations().length), 0);
    // DevTools slides the line under its own tabs after a resize, so this waits for two equal pictures in a row.
    let last = await panel.screenshot();
    const picture = await until('DevTools to stand still', async () => {
      const before = last;
      last = await panel.screenshot();
      return Buffer.compare(before, last) === 0 && last;
    });
    await writeFile(fromRoot(`docs/images/${name}.png`), picture);
  };

  const view = await viewOpenedBy(browser, () => panel.click('.side-by-side'));
  await view.tab.setViewport({ width: 1360, height: 560 });
  await view.showing(['phone', 'tablet', 'desktop', 'cinema']);
  await view.toggle('cinema');
  await view.toggle('tablet');
  await view.click('.find');
  await until('the search to end', () => view.each('.problems[data-phase=done]', ({ length }) => length));
  await view.click('.problem');
  await view.showing(['clipped', 'phone', 'desktop']);
  await eventually(
    async () =>
      (await view.inFrames(() => getComputedStyle(document.querySelector('.total')).outlineStyle))[0],
    'solid',
  );
  // A frame is shown once it has loaded, which can be before its definitions have been read.
  await eventually(
    () => view.inFrames(() => matchMedia('(--phone), (--tablet), (--desktop)').matches),
    [true, true, true],
  );
  await eventually(
    () => view.inFrames(() => document.getAnimations().some((each) => each instanceof CSSTransition)),
    [false, false, false],
  );
  await view.tab.screenshot({ path: fromRoot('docs/images/side-by-side.png') });
  await view.tab.close();
  await page.bringToFront();

  await panel.setSize(1360, 480);
  await panel.fill('[name=light-level]', 'dim');
  await panel.select('--night');
  await eventually(() => panel.text('.term.decides'), /dim/);
  await take('names');

  await panel.setSize(350, 480);
  await panel.show('Features');
  await panel.click('.presets button', 'Touch phone');
  await eventually(() => panel.text('.chip'), /pointer/);
  await take('features');

  await panel.click('.actions button', 'Reset');
  await page.addStyleTag({
    content:
      '@custom-media --small (width <= 399px); @custom-media --large (width >= 400px); @media (--small), (--large) {}',
  });
  await panel.setTheme('dark');
  await panel.setSize(1000, 380);
  await panel.show('Ruler');
  await eventually(() => panel.text('.seams'), /Gap/);
  await take('ruler');

  await panel.setTheme('light');
  await panel.setSize(1200, 400);
  await panel.showPane();
  await panel.inspect(['.pick']);
  await eventually(async () => (await panel.texts('.block')).length, 3);
  await take('pane');
} finally {
  await browser.close();
}
