import assert from 'node:assert/strict';
import { serveStandardPage, timeToRight } from '../standard-page.js';

/** Counts the evaluator's calls with V8's precise coverage, which Firefox has no counterpart of. */
export default async function resizing({ name, site, page }) {
  if (name !== 'chrome') return [];
  serveStandardPage(site);
  const client = await page.createCDPSession();
  await client.send('Profiler.enable');
  await client.send('Profiler.startPreciseCoverage', { callCount: true, detailed: false });
  const takeCalls = async () => {
    const { result } = await client.send('Profiler.takePreciseCoverage');
    const functions = result
      .filter(({ url }) => url.endsWith('/runtime.js'))
      .flatMap((script) => script.functions);
    return functions.reduce((sum, { ranges }) => sum + ranges[0].count, 0);
  };
  await timeToRight(page, site.url('/ours'));
  assert.ok((await takeCalls()) > 0);
  for (let width = 200; width < 700; width += 25) {
    await page.setViewport({ width, height: 600 });
    await page.evaluate(() => new Promise(requestAnimationFrame));
  }
  return [
    { label: 'Evaluator code run in 20 resizes', unit: 'calls', samples: [await takeCalls()], atMost: 0 },
  ];
}
