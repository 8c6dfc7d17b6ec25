import { attach } from '../../../dist/puppeteer.js';
import { govukPage } from '../govuk-page.js';
import { plantFault } from '../planted-faults.js';

const SEEDS = 24;

export default async function plantedFaults({ site, page }) {
  site.serve(govukPage());
  const media = await attach(page);
  const faults = [];
  for (let seed = 1; seed <= SEEDS; seed++)
    faults.push((await plantFault(page, media, site.url(), seed)) ?? []);
  const missed = faults.flat().filter(({ isFound }) => !isFound);
  const note = [
    `of ${faults.flat().length}`,
    ...missed.map(({ kind, from }) => `${kind} at ${from} px`),
  ].join(', ');
  return [
    { label: 'Planted faults that are missed', unit: 'faults', samples: [missed.length], atMost: 2, note },
  ];
}
