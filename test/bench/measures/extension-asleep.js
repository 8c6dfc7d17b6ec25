import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { extensionPath, launch } from '../../support/browsers.js';
import { html, link } from '../../support/pages.js';
import { startServer } from '../../support/server.js';
import { cpuTimeOf, interleave, rowByCpu } from '../sampling.js';
import { BOOTSTRAP, cardRows, visit } from '../standard-page.js';

const STOPWATCH = `<script>
  window.loaded = new Promise((resolve) => addEventListener('load', () => {
    document.body.getBoundingClientRect();
    resolve(performance.now());
  }));
</script>`;

const FRAMES = '<iframe sandbox srcdoc="<p>x"></iframe><iframe sandbox src="/frame"></iframe>';

/** What the browser itself spends on an extension with this manifest. */
async function launchWithEmptyScripts(name, prefs, folder) {
  cpSync(extensionPath(name), folder, { recursive: true });
  for (const file of ['content.js', 'page.js', 'background.js']) writeFileSync(join(folder, file), ';');
  const browser = await launch(name, { prefs, enableExtensions: true });
  await browser.installExtension(folder);
  return browser;
}

/** A local page that uses none of our features, in a browser with the extension and in one without. */
export default async function extensionAsleep({ name, site, folder }) {
  const cdn = await startServer({ '/a.css': 'a { top: 0 }' });
  const others = link('/missing.css') + link(cdn.url('/a.css', 'cdn.example'));
  site.serve({
    '/large': html(STOPWATCH + link('/bootstrap.css'), cardRows(100)),
    '/mixed': html(`<link rel="icon" href="data:,">${link('/bootstrap.css')}${others}`, cardRows(1) + FRAMES),
    '/frame': html(''),
    '/bootstrap.css': BOOTSTRAP,
  });
  const prefs = { 'privacy.reduceTimerPrecision': false };
  const browsers = await Promise.all([
    ...[true, false].map((extension) => launch(name, { extension, prefs })),
    launchWithEmptyScripts(name, prefs, folder),
  ]);
  try {
    const pages = await Promise.all(browsers.map((browser) => browser.newPage()));
    const traces = [];
    for (const page of pages) {
      for (const { requests } of [site, cdn]) requests.length = 0;
      let messages = 0;
      for (const type of ['console', 'pageerror']) page.on(type, () => messages++);
      await page.goto(site.url('/mixed'), { waitUntil: 'networkidle0' });
      const requests = [...site.requests, ...cdn.requests].filter(({ path }) => path.endsWith('.css')).length;
      traces.push({ requests, messages });
    }
    const time = (page) => async () => {
      await visit(page, site.url('/large'));
      const loaded = await page.evaluate('loaded');
      const cpu = await cpuTimeOf(page);
      // What one browser does after the load must not fall into the other's turn.
      await page.goto('about:blank');
      return { loaded, cpu };
    };
    const { ours, alone, empty } = await interleave(31, {
      ours: time(pages[0]),
      alone: time(pages[1]),
      empty: time(pages[2]),
    });
    const excess = (label, unit) => ({
      label: `With DevTools closed: ${label} beyond the plain page's own`,
      unit,
      samples: [traces[0][unit] - traces[1][unit]],
      atMost: 0,
    });
    const load = {
      label: 'With DevTools closed: load of a page with 10,000 elements',
      unit: 'ms',
      samples: ours.map(({ loaded }) => loaded),
      against: { label: 'no extension', samples: alone.map(({ loaded }) => loaded) },
      atMost: 1.03,
    };
    return [
      excess('requests for sheets', 'requests'),
      excess('console messages', 'messages'),
      load,
      ...rowByCpu(load, ours, alone),
      {
        ...load,
        label: 'The same extension with empty scripts',
        samples: empty.map(({ loaded }) => loaded),
        atMost: undefined,
      },
    ];
  } finally {
    await Promise.all([cdn.close(), ...browsers.map((browser) => browser.close())]);
  }
}
