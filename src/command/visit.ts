// The first load of a page, which every command starts with.
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Page } from 'puppeteer-core';
import { EVALUATOR } from '../automation/attach/scripts.ts';
import type { Description, Link } from '../layout/sample.ts';
import type { LoadResult } from '../layout/search/tab.ts';
import { isSamePage, isTurnedAway, withoutQuery } from '../links/addresses.ts';
import { causeOfFileError } from '../project/hosts/file-errors.ts';
import { problemOf } from '../report/problem-of.ts';
import type { Report } from '../report/report.ts';
import type { Address } from './local/server.ts';
import { shownPath } from './locations.ts';
import type { CheckOptions } from './options.ts';
import { keepRedirectOutOfOutput } from './output/secrets.ts';
import { Positions } from './positions.ts';
import type { BrowserTab, FirstLoad } from './tab/tab.ts';

export interface Visit {
  report: Report;
  /** Where the page has stayed. */
  url: string;
  links: Link[];
  /** Those that only opening something has revealed. */
  laterLinks?: Link[];
  first: FirstLoad;
  positions: Positions;
  /** The URLs of the sheets that did not load. */
  failedSheets: string[];
  /** What was to be looked at and was not, each as a clause. It makes the run incomplete. */
  unchecked: string[];
  /** What could not be done, such as saving a picture. The report is good all the same. */
  failures: string[];
  /** Sentences for the last line, on what the result is and isn't about. */
  remarks: string[];
  /** False where there is nothing to look at, and where a link has only led to a page that the run has, or to another site. */
  isWanted: boolean;
}

const RESTLESS =
  'The page was still changing its styles when it was read. What came later is not checked. Name an element that shows it is ready with --wait-for.';

/** Empty where the page is the one that was asked for, or a script has only tidied its address. */
function redirectionOf({ url: reached, loadedFrom, signIn }: Description, { url, server }: Address): string {
  if (isSamePage(url, reached)) return '';
  if (URL.canParse(loadedFrom) && isSamePage(url, loadedFrom) && !signIn && !isTurnedAway(url, reached))
    return '';
  const [from, to] = [url, reached].map((each) => {
    const file = server?.pathOf(each);
    return file ? shownPath(file) : withoutQuery(each);
  });
  return `${from} led to ${to}`;
}

const lackOf = (result: LoadResult): string[] =>
  result.outcome === 'ready'
    ? []
    : [
        result.reason +
          (result.outcome === 'not-ready' && result.mayBeSlow
            ? '. If it is just slow, name an element that shows it is ready with --wait-for'
            : ''),
      ];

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
export function visit(tab: BrowserTab, options: CheckOptions): Promise<Visit> {
  const { emulation, viewport, screenshot, crawls, allowsIncomplete } = options;
  return tab.run(async (page, { media, askLayout }) => {
    const loaded = await tab.load({ viewport, emulation });
    const description = tab.description as Description;
    keepRedirectOutOfOutput(tab.address.url, description.url);
    if (URL.canParse(description.loadedFrom))
      keepRedirectOutOfOutput(tab.address.url, description.loadedFrom);
    const report = await media.report();
    const positions = new Positions(tab.documents, tab.address.server);
    await positions.translate(report, page);
    if (loaded.outcome === 'ready' && loaded.changesRules)
      report.problems.push({ ...problemOf('limit', RESTLESS), severity: 'info' });
    const redirection = redirectionOf(description, tab.address);
    if (redirection)
      report.problems.unshift(problemOf('redirected', `${redirection}, and the result is about that page.`));
    const hasClosedRoots = `${EVALUATOR}?.view.trees().some(({ root }) => root.mode === 'closed')`;
    const { base } = tab.address.server?.site ?? {};
    const result = {
      report,
      positions,
      url: description.url,
      links: crawls ? await askLayout('links') : [],
      first: {
        ...loaded,
        hasClosedRoots: page.frames().length > 1 || (await page.evaluate(hasClosedRoots)) === true,
      },
      failedSheets: await tab.failedSheets(),
      unchecked: lackOf(loaded),
      remarks: [
        ...(redirection ? [`${redirection}.`] : []),
        ...(base ? [`The site was built for the base path ${base}/, and is served there.`] : []),
      ],
      isWanted:
        loaded.outcome === 'ready' || (loaded.outcome === 'not-ready' ? !loaded.isEmpty : allowsIncomplete),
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
