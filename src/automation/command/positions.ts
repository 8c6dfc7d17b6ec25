import { readFile } from 'node:fs/promises';
import { basename, relative, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { HTTPResponse, Page } from 'puppeteer-core';
import type { Location, Report } from '../../protocol.ts';
import type { Position } from '../../query/lines.ts';
import { encodingOf } from './local/encoding.ts';
import type { LocalServer } from './local/server.ts';
import { findStyles, shift } from './styles.ts';
import { withFrames } from './verdict.ts';

/** A location of the command's reports. */
export interface FileLocation extends Location {
  /** Where an editor finds it: a local path or a URL, with the line in that whole file. */
  file?: Position & { path: string };
}

const withoutHash = (url: string): string => url.replace(/#.*/s, '');

/** A path as the user would type it from here. */
export function shownPath(file: string): string {
  const way = relative(process.cwd(), file);
  return way.startsWith(`..${sep}..${sep}`) ? file : way;
}

/** Turns what the browser knows, loopback URLs and lines within a `<style>`, into files and their lines. */
export class Positions {
  private readonly documents = new Map<string, HTTPResponse>();

  constructor(
    private readonly page: Page,
    private readonly server: LocalServer | null,
  ) {
    page.on('response', (response) => {
      if (response.request().isNavigationRequest()) this.documents.set(withoutHash(response.url()), response);
    });
  }

  /** Changes the report in place. */
  async translate(top: Report): Promise<void> {
    for (const report of withFrames(top)) {
      const url = withoutHash(report.url);
      const starts = await this.styleStarts(url).catch(() => []);
      const pageName = basename(this.fileOf(url) ?? url) || url;
      const holders = [
        ...report.problems,
        ...report.definitions,
        ...report.definitions.flatMap(({ uses }) => uses),
      ];
      for (const holder of holders) holder.location &&= this.locate(holder.location, starts);
      for (const problem of report.problems) {
        problem.message = problem.message
          .replace(/(?<!> )<style> (\d+):(\d+)/g, (text, number, line) => {
            const start = starts[number - 1];
            return start ? `${pageName}:${shift(start, { line: Number(line), column: 1 }).line}` : text;
          })
          .replace(/http:\/\/127\.0\.0\.1:\d+\/\S*/g, (text) => this.pathOf(text));
      }
      report.url = this.urlOf(report.url);
    }
  }

  private locate(location: Location, starts: (Position | null)[]): FileLocation {
    const { url, line, column, sheet, styleIndex } = location;
    const start = sheet ? starts[styleIndex ?? -1] : { line: 1, column: 1 };
    const file = start && { path: this.pathOf(url), ...shift(start, { line, column }) };
    return { ...location, url: this.urlOf(url), ...(file && { file }) };
  }

  private fileOf(url: string): string | null {
    try {
      return url.startsWith('file:') ? fileURLToPath(url) : (this.server?.fileOf(url) ?? null);
    } catch {
      return null;
    }
  }

  private pathOf(url: string): string {
    const file = this.fileOf(url);
    return file ? shownPath(file) : url;
  }

  /** The loopback port is gone when the command ends, and differs on each run. */
  private urlOf(url: string): string {
    const file = this.fileOf(url);
    return file ? pathToFileURL(file).href : url === this.server?.url ? 'about:blank' : url;
  }

  private async styleStarts(url: string): Promise<(Position | null)[]> {
    const frame = this.page.frames().find((each) => withoutHash(each.url()) === url);
    const texts = await frame?.evaluate(() =>
      [...document.querySelectorAll('style')].map((each) => each.textContent),
    );
    if (!texts?.length) return [];
    const file = this.server?.fileOf(url);
    if (!file) return findStyles((await this.documents.get(url)?.text()) ?? '', texts);
    const bytes = await readFile(file);
    return findStyles(new TextDecoder(encodingOf(bytes, true) ?? 'utf-8').decode(bytes), texts);
  }
}
