import { attach } from '../../../dist/puppeteer.js';
import { html, link } from '../../support/pages.js';
import { govukPage } from '../govuk-page.js';
import { timeCommand, timePlainLoop } from '../processes.js';
import { heapOf, interleave } from '../sampling.js';
import { BOOTSTRAP, cardRows } from '../standard-page.js';

const PLAIN_LOOP = `await page.goto(given.url);
for (let width = 320; width <= 1920; width++) {
  await page.setViewport({ width, height: 800 });
  await page.evaluate('document.documentElement.scrollWidth');
}`;

async function againstLoop(name, site) {
  site.serve(govukPage());
  const samples = await interleave(2, {
    ours: async () => (await timeCommand(name, 'audit', site.url(), '--json')).time,
    plain: () => timePlainLoop(name, PLAIN_LOOP, { url: site.url() }),
  });
  const against = { label: 'reading each width', samples: samples.plain };
  return {
    label: "`audit` of GOV.UK's components",
    unit: 'ms',
    samples: samples.ours,
    against,
    atMost: 0.25,
  };
}

async function tenTimes(name, site, page) {
  const pageOf = (rows) => html(link('/bootstrap.css'), `<div class="container">${cardRows(rows)}</div>`);
  site.serve({ '/5': pageOf(5), '/50': pageOf(50), '/bootstrap.css': BOOTSTRAP });
  const media = await attach(page);
  const heaps = { 5: [], 50: [] };
  const audit = (rows) => async () => {
    await page.goto(site.url(`/${rows}`));
    const start = performance.now();
    await media.audit();
    const time = performance.now() - start;
    if (name === 'chrome') heaps[rows].push(await heapOf(page));
    return time;
  };
  const times = await interleave(2, { 5: audit(5), 50: audit(50) });
  const rowOf = (label, unit, { 5: small, 50: samples }) => ({
    label,
    unit,
    samples,
    against: { label: '500 elements', samples: small },
    atMost: 12,
  });
  return [
    rowOf('`audit()` of 5,000 elements', 'ms', times),
    ...(name === 'chrome' ? [rowOf('Its heap', 'kB', heaps)] : []),
  ];
}

export default async ({ name, site, page }) => [
  await againstLoop(name, site),
  ...(await tenTimes(name, site, page)),
];
