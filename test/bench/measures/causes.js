import { join } from 'node:path';
import { govukPage } from '../govuk-page.js';
import { timeCommand } from '../processes.js';
import { interleave } from '../sampling.js';

const FIVE_FAULTS = `
  .govuk-warning-text { min-width: 430px }
  .govuk-inset-text { height: 1.9em; padding-block: 0; overflow: hidden }
  .govuk-panel__title { white-space: nowrap; letter-spacing: 0.1em }
  @media (min-width: 700px) and (max-width: 900px) { .govuk-notification-banner__title { color: #1d70b8 } }
  @media (min-width: 1020px) { .govuk-summary-list__value { position: relative; left: -100% } }`;

/** The problems of a baseline are searched for like any other, but get no cause and no cure. */
export default async function causes({ name, site, folder }) {
  const files = govukPage();
  site.serve({ ...files, '/govuk.css': files['/govuk.css'] + FIVE_FAULTS });
  const audit = (...more) => timeCommand(name, 'audit', site.url(), '--json', ...more);
  const known = ['--baseline', join(folder, 'known.json')];
  await audit(...known, '--update-baseline');
  const [{ problems }] = JSON.parse((await audit()).stdout);
  const samples = await interleave(5, {
    ours: async () => (await audit()).time,
    known: async () => (await audit(...known)).time,
  });
  return [
    {
      label: '`audit` with causes and cures',
      unit: 'ms',
      samples: samples.ours,
      against: { label: 'without', samples: samples.known },
      atMost: 1.3,
      note: `${problems.filter(({ widths }) => widths).length} problems`,
    },
  ];
}
