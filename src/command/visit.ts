// The first load of a page, which every command starts with.
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Page } from 'puppeteer-core';
import { EVALUATOR } from '../automation/attach/scripts.ts';
import { causeOfFileError } from '../project/hosts/file-errors.ts';
import { problemOf } from '../report/problem-of.ts';
import type { Problem, Report } from '../report/report.ts';
import type { Address } from './local/server.ts';
import { shownPath } from './locations.ts';
import type { CheckOptions } from './options.ts';
import { isSamePage, isTurnedAway, withoutQuery } from './pages/addresses.ts';
import { linksIn } from './pages/links.ts';
import { Positions } from './positions.ts';
import { type Habits, QUIET, type Tab } from './tab/tab.ts';

export interface Visit {
  report: Report;
  /** Where the page has stayed. */
  url: string;
  links: string[];
  habits: Habits;
  positions: Positions;
  /** The URLs of the sheets that did not load. */
  failedSheets: string[];
  /** What could not be done, such as saving a picture. The report is good all the same. */
  failures: string[];
  /** Sentences for the last line, on what the result is and isn't about. */
  remarks: string[];
  /** A link has only led to a page that the run has already, or to another site. */
  isDetour?: boolean;
}

const RESTLESS =
  'The page was still changing its styles, or waiting for a script or a sheet, when it was read. What came later is not checked. Name an element that shows it is ready with --wait-for.';

async function redirectionOf(
  page: Page,
  { url, server }: Address,
  signsIn: string | undefined,
): Promise<{ problem: Problem; remark: string } | null> {
  if (isSamePage(url, page.url())) return null;
  const passwords = await page.$$('>>> input[type=password]');
  const asksForPassword = passwords.length > 0;
  const loaded = await page.evaluate(() => performance.getEntriesByType('navigation')[0]?.name ?? '');
  // Where no other document was loaded, a script may only have tidied the address.
  if (URL.canParse(loaded) && isSamePage(url, loaded) && !asksForPassword && !isTurnedAway(url, page.url()))
    return null;
  const [from, to] = [url, page.url()].map((each) => {
    const file = server?.fileOf(each);
    return file ? shownPath(file) : withoutQuery(each);
  });
  const told = `${from} led to ${to}, and the result is about that page.`;
  const remark = `${from} led to ${to}.`;
  // A form that changes a password has more than one such field.
  if (signsIn && passwords.length === 1) {
    const message = `${told} It asks for a password, in spite of ${signsIn}. See that this still signs in.`;
    return { problem: { ...problemOf('redirected', message), severity: 'error' }, remark };
  }
  const advice =
    asksForPassword && !signsIn ? ' It asks for a password. Sign in with --storage-state or --setup.' : '';
  return { problem: problemOf('redirected', told + advice), remark };
}

async function saveScreenshot(page: Page, path: string): Promise<string[]> {
  try {
    const image = await page.screenshot({
      type: /\.png$/i.test(path) ? 'png' : 'jpeg',
      captureBeyondViewport: false,
    });
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, image);
    return [];
  } catch (error) {
    return [`the screenshot could not be saved as ${path}: ${causeOfFileError(error)}.`];
  }
}

/** Loads one target, reads its report and saves its screenshot, all within the time-out. */
export function visit(tab: Tab, options: CheckOptions): Promise<Visit> {
  const { emulation, screenshot, crawls, setup, storageState } = options;
  const signsIn = setup ? '--setup' : storageState && '--storage-state';
  return tab.run(async (page, { media }) => {
    const positions = new Positions(page, tab.address.server);
    if (Object.keys(emulation).length) await media.emulate(emulation);
    const styles = await tab.load();
    tab.awaited = "the page's sheets to be read";
    const report = await media.report();
    await positions.translate(report);
    if (styles === 'restless') report.problems.push({ ...problemOf('limit', RESTLESS), severity: 'info' });
    const redirection = await redirectionOf(page, tab.address, signsIn);
    if (redirection) report.problems.unshift(redirection.problem);
    const hasClosedRoots = `${EVALUATOR}?.view.trees().some(({ root }) => root.mode === 'closed')`;
    const result = {
      report,
      positions,
      url: page.url(),
      links: crawls ? await linksIn(page) : [],
      habits: {
        // If the page had all its styles at its first load event, each state waits only for what is on its way.
        moment: styles === 'late' ? QUIET.moment : 0,
        hasClosedRoots: page.frames().length > 1 || (await page.evaluate(hasClosedRoots)) === true,
      },
      failedSheets: await tab.failedSheets(),
      remarks: redirection ? [redirection.remark] : [],
    };
    tab.awaited = 'the screenshot';
    return { ...result, failures: screenshot ? await saveScreenshot(page, screenshot) : [] };
  });
}

/** For the commands that show a page: a sentence if they show rules that visitors don't get. */
export function evaluatorRemarkOf({ problems }: Report): string[] {
  const depends = problems.some(({ code, shipsRuntime }) => code === 'needs-evaluator' && !shipsRuntime);
  return depends
    ? ['Some rules work only because the evaluator runs, so this is not the page that visitors get.']
    : [];
}
