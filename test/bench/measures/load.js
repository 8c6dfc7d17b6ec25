import { cpuTimeOf, interleave, rowByCpu } from '../sampling.js';
import { serveStandardPage, timeToRight } from '../standard-page.js';

export default async function load({ site, page }) {
  const rows = [];
  for (const linked of [false, true]) {
    serveStandardPage(site, { linked });
    const time = (path) => async () => ({
      delay: await timeToRight(page, site.url(path)),
      cpu: await cpuTimeOf(page),
    });
    const { ours, floor, fetching } = await interleave(31, {
      ours: time('/ours'),
      floor: time('/floor'),
      ...(linked && { fetching: time('/fetching') }),
    });
    const add = (label, samples, atMost) => {
      const delaysOf = (all) => all.map(({ delay }) => delay);
      const row = {
        label,
        unit: 'ms',
        samples: delaysOf(samples),
        against: { label: 'the floor', samples: delaysOf(floor) },
        atMost,
      };
      rows.push(row, ...rowByCpu(row, samples, floor));
    };
    add(`Load with all rules right, ${linked ? 'linked' : 'inline'} sheet`, ours, linked ? 1.35 : 1.2);
    if (linked) add('The floor if it first fetches the text', fetching);
  }
  return rows;
}
