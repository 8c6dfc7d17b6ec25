import { attach } from '../../../dist/puppeteer.js';
import { govukSite } from '../govuk-page.js';
import { plantCause } from '../planted-faults.js';

const [PAGES, SEEDS] = [10, 100];

export default async function plantedCauses({ site, page }) {
  site.serve(govukSite(PAGES));
  const media = await attach(page);
  const results = [];
  for (let index = 0; index < PAGES; index++) {
    const url = site.url(`/${index}`);
    await page.goto(url);
    const knownIds = (await media.audit({ widths: [340, 360] })).map(({ id }) => id);
    for (let seed = index; seed < SEEDS; seed += PAGES)
      results.push(await plantCause(page, media, url, seed, knownIds));
  }
  const found = results.filter(({ isFound }) => isFound);
  const missed = found.filter(({ isNamed }) => !isNamed);
  return [
    {
      label: 'Planted causes that are not named',
      unit: '%',
      samples: [(100 * missed.length) / found.length],
      atMost: 10,
      note: [`of ${found.length} found`, ...missed.map(({ mistake }) => mistake)].join(', '),
    },
  ];
}
