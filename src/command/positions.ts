import { basename } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { HTTPResponse, Page } from 'puppeteer-core';
import { groupBy } from '../collections/maps.ts';
import { DISK } from '../project/hosts/disk.ts';
import type { Position } from '../query/lines.ts';
import { Lines } from '../query/lines.ts';
import type { Location, Problem } from '../report/report.ts';
import { tagsIn } from '../source/markup.ts';
import { CDATA } from '../source/scan.ts';
import type { LocalServer } from './local/server.ts';
import { type FileLocation, type Located, locatedIn, shownPath } from './locations.ts';
import { withFrames } from './verdict.ts';

const withoutHash = (url: string): string => url.replace(/#.*/s, '');

/** A position within a `<style>`, as a position in the page. */
const shift = (start: Position, { line, column }: Position): Position => ({
  line: start.line + line - 1,
  column: line === 1 ? start.column + column - 1 : column,
});

/**
 * Where each of a document's `<style>` texts starts in `html`, or null for one that a script made or changed.
 * They are paired by their text, because a script can add a `<style>` before the written ones.
 */
function findStyles(html: string, texts: string[]): (Position | null)[] {
  const lines = new Lines(html);
  const normalize = (text: string): string => text.replace(/\r\n?/g, '\n').replace(CDATA, '');
  const styles = tagsIn(html, false).flatMap(({ name, isInert, content }) =>
    name === 'style' && !isInert ? content : [],
  );
  const written = groupBy(styles, ({ start, end }) => normalize(html.slice(start, end)));
  return texts.map((text) => {
    const { start } = written.get(normalize(text))?.shift() ?? {};
    if (start === undefined) return null;
    return lines.positionOf(start + (html.startsWith('<![CDATA[', start) ? '<![CDATA['.length : 0));
  });
}

/** Turns what the browser knows, loopback URLs and lines within a `<style>`, into files and their lines. */
export class Positions {
  readonly #documents = new Map<string, HTTPResponse>();
  readonly #page: Page;
  readonly #server: LocalServer | null;

  constructor(page: Page, server: LocalServer | null) {
    this.#page = page;
    this.#server = server;
    page.on('response', (response) => {
      if (response.request().isNavigationRequest())
        this.#documents.set(withoutHash(response.url()), response);
    });
  }

  /** Changes the report in place. */
  async translate(top: Located, page = this.#page): Promise<void> {
    for (const report of [top, ...top.frames.flatMap(withFrames)]) {
      const now = withoutHash(report.url);
      const { url, starts } = await this.#sourceOf(now, page).catch(() => ({ url: now, starts: [] }));
      const pageName = basename(this.#fileOf(url) ?? url) || url;
      for (const holder of locatedIn(report))
        holder.location &&= this.#locate(
          holder.location.sheet ? { ...holder.location, url } : holder.location,
          starts,
        );
      for (const problem of report.problems) {
        problem.message = problem.message
          .replace(/(?<!> )<style #(\d+)>:(\d+)/g, (text, number, line) => {
            const start = starts[number - 1];
            return start ? `${pageName}:${shift(start, { line: Number(line), column: 1 }).line}` : text;
          })
          .replace(/http:\/\/127\.0\.0\.1:\d+\/\S*/g, (text) => this.#pathOf(text));
      }
      report.url = this.#urlOf(this.#fileOf(url) ? url : report.url);
    }
  }

  /** The same for problems that a later load of the page has given. */
  async translateProblems(page: Page, problems: Problem[]): Promise<void> {
    const part = { url: page.url(), problems, definitions: [], queries: [], frames: [] };
    if (problems.length) await this.translate(part, page);
  }

  #locate(location: Location, starts: (Position | null)[]): FileLocation {
    const { url, line, column, sheet, styleIndex } = location;
    const start = sheet ? starts[styleIndex ?? -1] : { line: 1, column: 1 };
    const file = start && { path: this.#pathOf(url), ...shift(start, { line, column }) };
    return { ...location, url: this.#urlOf(url), ...(file && { file }) };
  }

  #fileOf(url: string): string | null {
    try {
      return url.startsWith('file:') ? fileURLToPath(url) : (this.#server?.fileOf(url) ?? null);
    } catch {
      return null;
    }
  }

  #pathOf(url: string): string {
    const file = this.#fileOf(url);
    return file ? shownPath(file) : url;
  }

  /** The loopback port is gone when the command ends, and differs on each run. */
  #urlOf(url: string): string {
    const file = this.#fileOf(url);
    return file ? pathToFileURL(file).href : url === this.#server?.url ? 'about:blank' : url;
  }

  /** The URL that a document was loaded from, which a router may since have replaced, and where its styles start. */
  async #sourceOf(now: string, page: Page): Promise<{ url: string; starts: (Position | null)[] }> {
    const frame = page.frames().find((each) => withoutHash(each.url()) === now);
    const { loaded, texts = [] } =
      (await frame?.evaluate(() => ({
        loaded: performance.getEntriesByType('navigation')[0]?.name,
        texts: [...document.querySelectorAll('style')].map((each) => each.textContent),
      }))) ?? {};
    const url = loaded && this.#documents.has(withoutHash(loaded)) ? withoutHash(loaded) : now;
    return { url, starts: texts.length ? findStyles(await this.#textOf(url), texts) : [] };
  }

  async #textOf(url: string): Promise<string> {
    const file = this.#server?.fileOf(url);
    if (!file) return (await this.#documents.get(url)?.text()) ?? '';
    return DISK.read(file);
  }
}
