import { html, link } from '../../support/pages.js';
import { timeCommand, timePlainLoop } from '../processes.js';
import { interleave } from '../sampling.js';
import { BOOTSTRAP, cardRows } from '../standard-page.js';

/** What somebody would write who already had the list of states. */
const PLAIN_LOOP = `for (const { label, viewport } of given.states) {
  await page.setViewport(viewport);
  await page.goto(given.url);
  await page.screenshot({ path: given.folder + '/plain-' + label + '.png', fullPage: true });
}`;

/** Both are whole processes, from their start. */
export default async function shots({ name, site, folder }) {
  site.serve({ '/': html(link('/bootstrap.css'), cardRows(5)), '/bootstrap.css': BOOTSTRAP });
  const ours = () => timeCommand(name, 'shots', site.url(), '--out', folder, '--json');
  const [{ states }] = JSON.parse((await ours()).stdout);
  const samples = await interleave(5, {
    ours: async () => (await ours()).time,
    plain: () => timePlainLoop(name, PLAIN_LOOP, { url: site.url(), folder, states }),
  });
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
}
