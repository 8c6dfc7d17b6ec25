import { heapOf, interleave } from '../sampling.js';
import { serveStandardPage, timeToRight } from '../standard-page.js';

export default async function scale({ name, site, page }) {
  serveStandardPage(site, { scale: 10, prefix: '/large' }, serveStandardPage(site));
  const sample = (path) => async () => ({
    time: await timeToRight(page, site.url(path)),
    heap: name === 'chrome' ? await heapOf(page) : null,
  });
  const { large, standard } = await interleave(5, {
    large: sample('/large/ours'),
    standard: sample('/ours'),
  });
  const row = (label, unit, key) => ({
    label,
    unit,
    samples: large.map((each) => each[key]),
    against: { label: 'the standard page', samples: standard.map((each) => each[key]) },
    atMost: 12,
  });
  const time = row('Ten times the page: load', 'ms', 'time');
  return name === 'chrome' ? [time, row('Ten times the page: heap', 'KB', 'heap')] : [time];
}
