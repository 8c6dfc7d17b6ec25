import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findBrowser } from '../../../src/automation/browsers/find.ts';
import { CLI, fromRoot, run } from '../../support/command.js';
import { html, link } from '../../support/pages.js';
import { interleave } from '../sampling.js';
import { BOOTSTRAP, cardRows } from '../standard-page.js';

/** What somebody would write who already had the list of states. */
const PLAIN_LOOP = `
  import puppeteer from 'puppeteer-core';
  const { name, executablePath, url, folder, states } = JSON.parse(process.argv[1]);
  const args = name === 'chrome' && process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  const browser = await puppeteer.launch({ browser: name, executablePath, args });
  const page = await browser.newPage();
  for (const { label, viewport } of states) {
    await page.setViewport(viewport);
    await page.goto(url);
    await page.screenshot({ path: folder + '/plain-' + label + '.png', fullPage: true });
  }
  await browser.close();`;

/** Both are whole processes, from their start. */
export default async function shots({ name, site }) {
  site.serve({ '/': html(link('/bootstrap.css'), cardRows(5)), '/bootstrap.css': BOOTSTRAP });
  const folder = mkdtempSync(join(tmpdir(), 'custom-media-bench-'));
  const runNode = async (...args) => {
    const start = performance.now();
    const { code, stdout, stderr } = await run(process.execPath, args, { cwd: fromRoot('') });
    if (code) throw new Error(stderr);
    return { stdout, time: performance.now() - start };
  };
  try {
    const ours = [CLI, 'shots', site.url(), '--out', folder, '--browser', name, '--json'];
    const [{ states }] = JSON.parse((await runNode(...ours)).stdout);
    const given = { name, executablePath: await findBrowser(name), url: site.url(), folder, states };
    const plain = ['--input-type=module', '--eval', PLAIN_LOOP, JSON.stringify(given)];
    const time = (args) => async () => (await runNode(...args)).time;
    const samples = await interleave(5, { ours: time(ours), plain: time(plain) });
    return [
      {
        label: '`shots` of a Bootstrap page',
        unit: 'ms',
        samples: samples.ours,
        against: { label: 'a plain Puppeteer loop', samples: samples.plain },
        atMost: 1,
        note: `${states.length} states`,
      },
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
