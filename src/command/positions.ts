import { basename } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { HTTPResponse, Page } from 'puppeteer-core';
import { groupBy } from '../collections/maps.ts';
import { withoutFragment } from '../links/addresses.ts';
import { DISK } from '../project/hosts/disk.ts';
import type { Position } from '../query/lines.ts';
import { Lines } from '../query/lines.ts';
import type { FileLocation } from '../report/file-location.ts';
import type { Location, Report } from '../report/report.ts';
import { tagsIn } from '../source/markup.ts';
import { CDATA } from '../source/scan.ts';
import type { LocalServer } from './local/server.ts';
import { locatedIn, shownPath } from './locations.ts';
import { withFrames } from './verdict.ts';

interface Source {
  url: string;
  starts: (Position | null)[];
}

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
  /** By each document's present URL: the URL that it was loaded from, and where its styles start. */
  readonly #sources = new Map<string, Source>();
  readonly #documents: ReadonlyMap<string, HTTPResponse>;
  readonly #server: LocalServer | null;

  /** `documents` has the response of each, by its URL without the fragment. */
  constructor(documents: ReadonlyMap<string, HTTPResponse>, server: LocalServer | null) {
    this.#documents = documents;
    this.#server = server;
  }

  /** Changes the report in place. */
  async translate(top: Report, page: Page): Promise<void> {
    for (const report of withFrames(top)) {
      const now = withoutFragment(report.url);
      const source = await this.#sourceOf(now, page).catch(() => ({ url: now, starts: [] }));
      const { url, starts } = source;
      this.#sources.set(now, source);
      const pageName = basename(this.#fileOf(url) ?? url) || url;
      this.locate(locatedIn(report), source);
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

  /** The same for what a later load of the page has given. */
  locate(holders: { location: Location | null }[], given?: Source): void {
    const [top = { url: '', starts: [] }] = this.#sources.values();
    for (const holder of holders) {
      const { location } = holder;
      const { url, starts } = given ?? this.#sources.get(location?.url ?? '') ?? top;
      holder.location = location && this.#locate(location.sheet ? { ...location, url } : location, starts);
    }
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
    return file
      ? pathToFileURL(file).href
      : this.#server && url === `${this.#server.origin}/@sheets`
        ? 'about:blank'
        : url;
  }

  /** The URL that a document was loaded from, which a router may since have replaced, and where its styles start. */
  async #sourceOf(now: string, page: Page): Promise<Source> {
    const frame = page.frames().find((each) => withoutFragment(each.url()) === now);
    const { loaded, texts = [] } =
      (await frame?.evaluate(() => ({
        loaded: performance.getEntriesByType('navigation')[0]?.name,
        texts: [...document.querySelectorAll('style')].map((each) => each.textContent),
      }))) ?? {};
    const url = loaded && this.#documents.has(withoutFragment(loaded)) ? withoutFragment(loaded) : now;
    return { url, starts: texts.length ? findStyles(await this.#textOf(url), texts) : [] };
  }

  async #textOf(url: string): Promise<string> {
    const file = this.#server?.fileOf(url);
    if (!file) return (await this.#documents.get(url)?.text()) ?? '';
    return DISK.read(file);
  }
}
