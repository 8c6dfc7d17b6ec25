import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { causeOfFileError } from '../project/hosts/file-errors.ts';
import type { Problem, Report } from '../report/report.ts';
import type { CheckOptions } from './options.ts';
import { Positions } from './positions.ts';
import type { StylesOutcome } from './styles-quiet.ts';
import type { Tab } from './tab.ts';

export interface Visit {
  report: Report;
  styles: StylesOutcome;
  /** What could not be done, such as saving a picture. The report is good all the same. */
  failures: string[];
}

const RESTLESS: Problem = {
  code: 'limit',
  severity: 'info',
  message:
    'The page was still changing its styles, or waiting for a script or a sheet, when it was read. What came later is not checked. Name an element that shows it is ready with --wait-for.',
  names: [],
  location: null,
};

/** Loads one target, reads its report and saves its screenshot, all within the time-out. */
export function visit(tab: Tab, { emulation, screenshot }: CheckOptions): Promise<Visit> {
  return tab.run(async (page, { media }) => {
    const positions = new Positions(page, tab.address.server);
    if (Object.keys(emulation).length) await media.emulate(emulation);
    const styles = await tab.load();
    tab.awaited = "the page's sheets to be read";
    const report = await media.report();
    await positions.translate(report);
    if (styles === 'restless') report.problems.push({ ...RESTLESS });
    if (!screenshot) return { report, styles, failures: [] };
    tab.awaited = 'the screenshot';
    try {
      const image = await page.screenshot({ type: /\.png$/i.test(screenshot) ? 'png' : 'jpeg' });
      await mkdir(dirname(screenshot), { recursive: true });
      await writeFile(screenshot, image);
      return { report, styles, failures: [] };
    } catch (error) {
      const failure = `the screenshot could not be saved as ${screenshot}: ${causeOfFileError(error)}.`;
      return { report, styles, failures: [failure] };
    }
  });
}
