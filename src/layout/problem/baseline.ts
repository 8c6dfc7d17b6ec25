// The problems that a team knows of. They fail nothing until they get much worse.

import * as v from 'valibot';
import { groupBy } from '../../collections/maps.ts';
import { withoutSecrets } from '../../links/secrets.ts';
import type { Problem } from '../../report/report.ts';
import { countOf, joined, type Widths } from '../search/sweep.ts';
import type { Part } from './found.ts';
import { differByWrapper, idOf } from './identity.ts';

/** Other fonts or an edit of the text move an edge by a few pixels, or by a share of a long range. */
const DRIFT = { pixels: 24, share: 0.1 };
/** So many times the amount, or the number of elements, is much worse. */
const WORSE = 1.5;

const WidthsSchema = v.array(v.tuple([v.number(), v.number()]));

const Measured = {
  code: v.string(),
  place: v.array(v.string()),
  text: v.optional(v.string(), ''),
  view: v.optional(v.string(), ''),
  widths: WidthsSchema,
  amount: v.number(),
  count: v.optional(v.number(), 1),
};

const pages = v.array(v.string());

/** What `--update-baseline` writes. */
const FileSchema = v.object({
  version: v.literal(1),
  problems: v.array(
    v.union([
      v.object({ ...Measured, pages }),
      v.object({ code: v.string(), names: v.array(v.string()), pages }),
    ]),
  ),
});

/** What `--json` prints. A problem without `parts` is known by its first selector. */
const ReportsSchema = v.array(
  v.object({
    version: v.literal(1),
    url: v.string(),
    target: v.string(),
    problems: v.array(
      v.object({
        code: v.string(),
        severity: v.string(),
        message: v.string(),
        names: v.array(v.string()),
        widths: v.optional(WidthsSchema),
        state: v.nullish(v.string()),
        elements: v.optional(v.array(v.string())),
        parts: v.optional(v.array(v.object(Measured))),
      }),
    ),
  }),
);

export interface Entry extends Partial<Omit<Part, 'id'>> {
  code: string;
  pages: string[];
  /** Of a problem that is not one of layout. */
  names?: string[];
  /** Only a saved report has these. */
  message?: string;
  severity?: string;
  state?: string | null;
}

/** A server's port, and the folder of a checkout, differ from run to run. */
export const keyOfAddress = (address: string): string =>
  withoutSecrets(
    /^https?:/.test(address) && URL.canParse(address)
      ? new URL(address).href.replace(/^\w+:\/\/[^/]*/, '')
      : address,
  );

/** Null if the JSON is neither kind of baseline. */
export function entriesIn(json: unknown): Entry[] | null {
  const file = v.safeParse(FileSchema, json);
  if (file.success) return file.output.problems;
  const reports = v.safeParse(ReportsSchema, json);
  if (!reports.success) return null;
  return reports.output.flatMap(({ url, target, problems }) => {
    const pages = [...new Set([target, url].map(keyOfAddress))];
    return problems.flatMap(
      ({ parts, ...problem }): Entry[] =>
        parts?.map((part) => ({ ...part, message: problem.message, pages })) ?? [{ ...problem, pages }],
    );
  });
}

function isWithin(widths: Widths, known: Widths): boolean {
  const drift = Math.max(DRIFT.pixels, DRIFT.share * countOf({ widths: known }));
  const widened = joined(known.map(([from, to]) => [from - drift, to + drift]));
  return widths.every(([from, to]) => widened.some(([start, end]) => start <= from && to <= end));
}

function isNoWorse(part: Part, { view, widths = [], amount = 0, count = 1 }: Entry): boolean {
  if (view && view !== part.view) return false;
  // What an ordinary visitor meets says nothing of how it is in a short window.
  const isMeasuredAlike = view === part.view && !part.view.includes('short window');
  const isLarger = part.code !== 'invisible' && part.amount > amount * WORSE + DRIFT.pixels;
  return (!isMeasuredAlike || isWithin(part.widths, widths)) && !isLarger && part.count <= count * WORSE;
}

/** An element keeps its problem when a sibling is added before it. */
const lastCompoundOf = (selector = ''): string =>
  selector
    .replace(/:nth-child\(\d+\)/g, '')
    .split(' > ')
    .at(-1) ?? '';

/** Whether the selector of a report without ids is one of the part's. */
function hasElementOf(entry: Entry, { code, elements, view }: Part): boolean {
  const saved = lastCompoundOf(entry.elements?.[0]);
  const [tag, ...classes] = saved.split('.');
  const fits = (selector: string): boolean => {
    const [ownTag, ...own] = lastCompoundOf(selector).split('.');
    return ownTag === tag && (own.length ? own.some((name) => classes.includes(name)) : !classes.length);
  };
  return entry.code === code && !!entry.elements && (!entry.state || !!view) && elements.some(fits);
}

/** The entries that bear on one page. `keys` are the page's own. */
export class PageBaseline {
  readonly #own: Entry[];
  readonly #others: Entry[];
  readonly #met = new Set<Entry>();

  constructor(entries: Entry[], keys: string[]) {
    const isOwn = ({ pages }: Entry): boolean => keys.some((key) => pages.includes(key));
    this.#own = entries.filter(isOwn);
    this.#others = entries.filter((entry) => !isOwn(entry));
  }

  areKnown(parts: Part[]): boolean[] {
    const ids = new Set(parts.map(({ id }) => id));
    const idOfEntry = ({ code, place }: Entry): string | undefined => place && idOf({ code, place });
    return parts.map((part) => {
      const own = this.#own.filter((entry) => {
        const { code, place } = entry;
        if (!place) return hasElementOf(entry, part);
        return (
          idOfEntry(entry) === part.id ||
          (!ids.has(idOf({ code, place })) && differByWrapper({ code, place }, part))
        );
      });
      for (const entry of own) this.#met.add(entry);
      // A new page of a template has the template's problems. A bare `p` of another page is another `p`.
      const isOfTemplate = (entry: Entry): boolean =>
        idOfEntry(entry) === part.id &&
        entry.text === part.text &&
        (!!part.text || /[.#]/.test(part.place.at(-1) ?? ''));
      const alike = [...own, ...this.#others.filter(isOfTemplate)];
      const measured = alike.filter(({ place }) => place);
      // One element may have several findings, and an edit may make one of two.
      const widths = measured.flatMap((entry) => entry.widths ?? []);
      return (
        measured.some((entry) => isNoWorse(part, { ...entry, widths })) ||
        alike.some((entry) => !entry.place && isWithin(part.widths, entry.widths ?? []))
      );
    });
  }

  /** For a problem that is not one of layout. */
  has({ code, names }: Problem): boolean {
    const entries = this.#own.filter(
      (entry) => !entry.widths && entry.code === code && `${entry.names}` === `${names}`,
    );
    for (const entry of entries) this.#met.add(entry);
    return entries.length > 0;
  }

  /** The entries of which nothing is left. `traces` are the ids of all that is still wrong, however little. */
  gone(traces: Set<string>, wasSearched: (entry: Entry) => boolean): Entry[] {
    return this.#own.filter((entry) => {
      const { code, place, widths, severity = 'error' } = entry;
      return (
        !this.#met.has(entry) &&
        (widths || severity === 'error') &&
        wasSearched(entry) &&
        !(place && traces.has(idOf({ code, place })))
      );
    });
  }
}

/** The file's text: sorted, with a few lines for each problem, so that a diff shows what has changed. */
export function textOfBaseline(entries: Entry[]): string {
  const fieldsOf = ({ code, place, text, view, widths, amount, count, names }: Entry): object =>
    place
      ? {
          id: idOf({ code, place }),
          code,
          place,
          text: text || undefined,
          view: view || undefined,
          widths,
          amount,
          count: count === 1 ? undefined : count,
        }
      : { code, names };
  const groups = [...groupBy(entries, (entry) => JSON.stringify(fieldsOf(entry)))].sort(([a], [b]) =>
    a < b ? -1 : 1,
  );
  const blocks = groups.map(([, some]) => {
    const fields = Object.entries(fieldsOf(some[0] as Entry)).filter(([, value]) => value !== undefined);
    const pages = [...new Set(some.flatMap((entry) => entry.pages))]
      .sort()
      .map((page) => JSON.stringify(page));
    const list = pages.length > 1 ? `[\n        ${pages.join(',\n        ')}\n      ]` : `[${pages}]`;
    return `    {\n${fields.map(([name, value]) => `      "${name}": ${JSON.stringify(value)},\n`).join('')}      "pages": ${list}\n    }`;
  });
  return `{\n  "version": 1,\n  "problems": [${blocks.length ? `\n${blocks.join(',\n')}\n  ` : ''}]\n}\n`;
}
