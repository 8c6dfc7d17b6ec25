import { html, link } from '../../support/pages.js';
import { govukSite } from '../govuk-page.js';
import { timeCommand, timePlainLoop } from '../processes.js';
import { interleave } from '../sampling.js';
import { BOOTSTRAP, cardRows, times } from '../standard-page.js';

const PATHS = times(40, (index) => `/${index}`);

/** What people run instead, and then look through. */
const PLAIN_LOOP = `for (const url of given.urls)
  for (const width of [375, 768, 1280]) {
    await page.setViewport({ width, height: 800 });
    await page.goto(url);
    await page.screenshot({ fullPage: true });
  }`;

const bootstrapSite = () => ({
  ...Object.fromEntries(
    PATHS.map((path, index) => [
      path,
      html(link('/bootstrap.css'), `<div class="container">${cardRows(1 + (index % 4))}</div>`),
    ]),
  ),
  '/bootstrap.css': BOOTSTRAP,
});

export default async function auditSite({ name, site }) {
  const urls = PATHS.map((path) => site.url(path));
  const rows = [];
  for (const [title, files] of [
    ['GOV.UK', govukSite(PATHS.length)],
    ['Bootstrap', bootstrapSite()],
  ]) {
    site.serve(files);
    const samples = await interleave(1, {
      ours: async () => (await timeCommand(name, 'audit', ...urls, '--json')).time,
      plain: () => timePlainLoop(name, PLAIN_LOOP, { urls }),
    });
    const against = { label: 'pictures at three widths', samples: samples.plain };
    rows.push({
      label: `\`audit\` of 40 ${title} pages`,
      unit: 'ms',
      samples: samples.ours,
      against,
      atMost: 2,
    });
  }
  return rows;
}
