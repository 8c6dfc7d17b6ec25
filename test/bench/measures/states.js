import { attach } from '../../../dist/puppeteer.js';
import { interleave } from '../sampling.js';
import { serveStandardPage } from '../standard-page.js';

export default async function states({ browser, site, page }) {
  serveStandardPage(site, { scale: 10, prefix: '/large' }, serveStandardPage(site));
  const other = await browser.newPage();
  const [standard, large] = [await attach(page), await attach(other)];
  await page.goto(site.url('/ours'));
  await other.goto(site.url('/large/ours'));
  const timed = (tab, call) => async () => {
    await tab.bringToFront();
    const start = performance.now();
    await call();
    return performance.now() - start;
  };
  const samples = await interleave(7, {
    states: timed(page, standard.states),
    report: timed(page, standard.report),
    large: timed(other, large.states),
  });
  await other.close();
  const row = (label, variant, against, base, atMost) => ({
    label,
    unit: 'ms',
    samples: samples[variant],
    against: { label: against, samples: samples[base] },
    atMost,
  });
  return [
    row('states() on the standard page', 'states', 'report()', 'report', 1),
    row('states() on ten times the page', 'large', 'the standard page', 'states', 12),
  ];
}
