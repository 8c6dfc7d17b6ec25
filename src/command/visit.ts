import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { BrowserContext } from 'puppeteer-core';
import { attach } from '../automation/puppeteer.ts';
import { causeOfFileError } from '../disk/file-errors.ts';
import type { Report } from '../report/report.ts';
import { CommandError, causeOf } from './command-error.ts';
import { within } from './deadline.ts';
import { type LocalServer, serve } from './local/server.ts';
import { navigate } from './navigate.ts';
import type { CheckOptions } from './options.ts';
import { Positions } from './positions.ts';
import type { Target } from './targets.ts';

export interface Visit {
  report: Report;
  /** Why the screenshot is missing, if it is. The report is good all the same. */
  failure?: string;
}

/** Opens one target, reads its report and saves its screenshot, all within the time-out. */
export async function visit(context: BrowserContext, target: Target, options: CheckOptions): Promise<Visit> {
  const server = target.kind === 'url' ? null : await serve(target, options.root);
  const url = target.kind === 'url' ? target.url : (server as LocalServer).url;
  let awaited = 'the browser to open a tab';

  const work = async (): Promise<Visit> => {
    if (server) await context.setCookie(server.key);
    const page = await context.newPage();
    // Nobody is there to answer, and the page would wait for ever.
    page.on('dialog', (dialog) => dialog.dismiss().catch(() => {}));
    const crash = new Promise<never>((_, reject) =>
      page.once('error', () => reject(new CommandError('the page crashed.'))),
    );
    const positions = new Positions(page, server);
    const read = async (): Promise<Report> => {
      const media = await attach(page, options);
      if (Object.keys(options.emulation).length) await media.emulate(options.emulation);
      awaited = 'the page to load';
      await navigate(page, url);
      awaited = "the page's sheets to be read";
      const report = await media.report();
      await positions.translate(report);
      return report;
    };
    const report = await Promise.race([read(), crash]);
    const { screenshot } = options;
    if (!screenshot) return { report };
    awaited = 'the screenshot';
    try {
      const image = await page.screenshot({ type: /\.png$/i.test(screenshot) ? 'png' : 'jpeg' });
      await mkdir(dirname(screenshot), { recursive: true });
      await writeFile(screenshot, image);
      return { report };
    } catch (error) {
      return {
        report,
        failure: `the screenshot could not be saved as ${screenshot}: ${causeOfFileError(error)}.`,
      };
    }
  };

  try {
    return await within(options.timeout, work(), () => {
      throw new CommandError(
        `timed out after ${options.timeout / 1000} s, waiting for ${awaited}. Raise --timeout if it is just slow.`,
      );
    });
  } catch (error) {
    if (!context.browser().connected) throw new CommandError('the browser quit while it was being checked.');
    throw error instanceof CommandError
      ? error
      : new CommandError(`it could not be checked: ${causeOf(error)}`);
  } finally {
    server?.close();
  }
}
