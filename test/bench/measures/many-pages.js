import { html, link } from '../../support/pages.js';
import { timeCommand } from '../processes.js';
import { interleave } from '../sampling.js';
import { BOOTSTRAP, cardRows, times } from '../standard-page.js';

const PATHS = times(20, (index) => `/${index}`);

export default async function manyPages({ name, site }) {
  const page = html(link('/bootstrap.css'), cardRows(2));
  site.serve({ ...Object.fromEntries(PATHS.map((path) => [path, page])), '/bootstrap.css': BOOTSTRAP });
  const check = async (...paths) =>
    (await timeCommand(name, 'check', ...paths.map((path) => site.url(path)))).time;
  const samples = await interleave(2, {
    together: () => check(...PATHS),
    // The pages are all the same, so one run stands for each.
    single: async () => PATHS.length * (await check(PATHS[0])),
  });
  const against = { label: '20 × one run', samples: samples.single };
  return [{ label: '`check` of 20 pages', unit: 'ms', samples: samples.together, against, atMost: 0.5 }];
}
