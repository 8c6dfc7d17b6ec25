import { setTimeout as delay } from 'node:timers/promises';
import { launch } from '../../support/browsers.js';
import { html, link, style, when } from '../../support/pages.js';
import { loadView } from '../../support/side-by-side.js';
import { interleave } from '../sampling.js';
import { BOOTSTRAP, cardRows, times } from '../standard-page.js';

const TEN_LAYOUTS = html(
  style(times(9, (index) => when(`(width >= ${400 + 100 * index}px)`)).join('')),
  cardRows(1),
);

async function until(condition) {
  for (const end = Date.now() + 60_000; !(await condition()); await delay(50))
    if (Date.now() > end) throw new Error('The view has not got there within a minute.');
}

export default async function sideBySide({ name, site }) {
  const bootstrap = html(link('/bootstrap.css'), `<div class="container">${cardRows(2)}</div>`);
  site.serve({ '/ten': TEN_LAYOUTS, '/bootstrap': bootstrap, '/bootstrap.css': BOOTSTRAP });
  const browser = await launch(name, { extension: true });
  /** `work` gives the time at which it has started. */
  const inTab = (work) => async () => {
    const tab = await browser.newPage();
    await tab.setViewport({ width: 1600, height: 900 });
    const start = await work((path) => loadView({ name, browser }, tab, site.url(path)));
    const time = performance.now() - start;
    await tab.close();
    return time;
  };
  const count = (view, selector) => view.each(selector, ({ length }) => length);
  try {
    const samples = await interleave(3, {
      frames: inTab(async (open) => {
        const start = performance.now();
        const view = await open('/ten');
        await until(async () => (await count(view, '.frame[data-phase=shown]')) === 10);
        return start;
      }),
      problems: inTab(async (open) => {
        const view = await open('/bootstrap');
        await until(
          async () =>
            (await count(view, '.frame')) > 1 && !(await count(view, '.frame:not([data-phase=shown])')),
        );
        const start = performance.now();
        await view.click('.find');
        await until(() => count(view, '.problems[data-phase=done]'));
        return start;
      }),
    });
    return [
      { label: 'Side by side, ten frames', unit: 'ms', samples: samples.frames, atMost: 4000 },
      { label: 'Find problems on a Bootstrap page', unit: 'ms', samples: samples.problems, atMost: 5000 },
    ];
  } finally {
    await browser.close();
  }
}
