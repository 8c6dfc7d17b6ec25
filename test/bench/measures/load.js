import { interleave } from '../sampling.js';
import { serveStandardPage, timeToRight } from '../standard-page.js';

export default async function load({ site, page }) {
  const rows = [];
  for (const linked of [false, true]) {
    serveStandardPage(site, { linked });
    const { ours, floor } = await interleave(31, {
      ours: () => timeToRight(page, site.url('/ours')),
      floor: () => timeToRight(page, site.url('/floor')),
    });
    rows.push({
      label: `Load with all rules right, ${linked ? 'linked' : 'inline'} sheet`,
      unit: 'ms',
      samples: ours,
      against: { label: 'the floor', samples: floor },
      atMost: 1.5,
    });
  }
  return rows;
}
