// `--baseline`: a saved report, whose problems fail nothing.
import { readFileSync } from 'node:fs';
import * as v from 'valibot';
import { causeOfFileError } from '../../project/hosts/file-errors.ts';
import type { LayoutProblem, Problem, Report } from '../../report/report.ts';
import { CommandError } from '../command-error.ts';

/** Other fonts or an edit of the text move an edge by a few pixels. */
const DRIFT = 24;

const SavedProblem = v.object({
  code: v.string(),
  severity: v.string(),
  message: v.string(),
  names: v.array(v.string()),
  widths: v.optional(v.array(v.tuple([v.number(), v.number()]))),
  state: v.nullish(v.string()),
  elements: v.optional(v.array(v.string())),
});

const Saved = v.array(
  v.object({ version: v.literal(1), url: v.string(), target: v.string(), problems: v.array(SavedProblem) }),
);

export type SavedProblem = v.InferOutput<typeof SavedProblem>;

/** An element keeps its problem when a sibling is added before it. */
const withoutPlace = (selector = ''): string =>
  selector
    .replace(/:nth-child\(\d+\)/g, '')
    .split(' > ')
    .at(-1) ?? '';

function isSame(
  saved: SavedProblem,
  { code, names, widths, state, elements }: Problem & Partial<LayoutProblem>,
): boolean {
  if (saved.code !== code) return false;
  if (!widths) return `${saved.names}` === `${names}`;
  return (
    (saved.state ?? null) === state &&
    withoutPlace(saved.elements?.[0]) === withoutPlace(elements?.[0]) &&
    widths.every(([from, to]) =>
      saved.widths?.some(([start, end]) => from >= start - DRIFT && to <= end + DRIFT),
    )
  );
}

/** A server's port, and the folder of a checkout, differ from run to run. */
const pathOf = (url: string): string =>
  /^https?:/.test(url) && URL.canParse(url) ? url.slice(new URL(url).origin.length) : url;

export class Baseline {
  readonly #pages: v.InferOutput<typeof Saved>;

  constructor(path: string) {
    let json: unknown;
    try {
      json = JSON.parse(readFileSync(path, 'utf8').replace(/^\ufeff/, ''));
    } catch (error) {
      const cause = error instanceof SyntaxError ? 'it is not valid JSON' : causeOfFileError(error);
      throw new CommandError(`--baseline ${path} could not be read: ${cause}.`);
    }
    const { output, success } = v.safeParse(Saved, json);
    if (!success)
      throw new CommandError(`--baseline ${path} is not a report of version 1. Save one with audit --json.`);
    this.#pages = output;
  }

  /** Marks the page's known problems, and returns those of the baseline that it no longer has. */
  compare(report: Report, target: string, searched: (problem: SavedProblem) => boolean): SavedProblem[] {
    const isOfPage = (page: { url: string; target: string }): boolean =>
      page.target === target || pathOf(page.url) === pathOf(report.url);
    const saved = this.#pages.filter(isOfPage).flatMap(({ problems }) => problems);
    for (const problem of report.problems)
      if (saved.some((each) => isSame(each, problem))) Object.assign(problem, { isKnown: true });
    const remains = (each: SavedProblem): boolean =>
      report.problems.some((problem) =>
        isSame({ ...each, widths: [[0, Number.POSITIVE_INFINITY]] }, problem),
      );
    return saved.filter(
      (each) => (each.widths || each.severity === 'error') && searched(each) && !remains(each),
    );
  }
}
