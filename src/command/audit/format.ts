// An audit's problems as text, and for GitHub Actions.

import { appendFileSync } from 'node:fs';
import { groupBy } from '../../collections/maps.ts';
import { declarationOf, sourceOf, whereOf } from '../../layout/problem/wording.ts';
import { START } from '../../query/lines.ts';
import type { FileLocation } from '../../report/file-location.ts';
import { nameOfLocation, plural } from '../../report/phrases.ts';
import type { Cause } from '../../report/report.ts';
import type { AuditOptions } from '../options.ts';
import { type Cell, placeOf, table } from '../output/format.ts';
import { formatAnnotations } from '../output/github.ts';
import { escapeHtml } from '../output/html.ts';
import { type Paint, safe } from '../output/terminal.ts';
import { fails } from '../verdict.ts';
import { type Finding, pagesOf, worstFirst } from './findings.ts';

/** GitHub shows so many annotations of each level for one step. */
const MAX_ANNOTATIONS = 10;

const pathOf = (location: FileLocation): string =>
  location.file ? `${location.file.path}:${location.file.line}` : nameOfLocation(location);

export const causeAsText = (cause: Cause): string =>
  [declarationOf(cause), sourceOf(cause, pathOf)].filter(Boolean).join('  ');

/** What a page has that no earlier one had. */
export function formatFindings(
  page: string,
  all: Finding[],
  widths: [number, number],
  paint: Paint,
): string[] {
  const rows = all.flatMap(({ problem, sentences }): Cell[][] => {
    const [sentence = problem.message, start] = sentences;
    const { cause, cure, location, severity, code } = problem;
    const place = placeOf(location, '');
    // The message on a whole file starts with its name.
    const where = whereOf(problem, widths) || (sentence.startsWith(place.replace(/:1:1$/, ' ')) ? '' : place);
    const more = [start, cause && `Cause  ${causeAsText(cause)}`, cure && `Cure   ${cure}`];
    return [
      [[where, severity === 'info' ? 'dim' : 'yellow'], [sentence], [code, 'dim']],
      ...more.flatMap((text): Cell[][] => (text ? [[[''], [text]]] : [])),
    ];
  });
  return all.length ? [paint('bold', safe(page)), ...table(rows, paint, 1), ''] : [];
}

/** The pages of the problems that several have. */
export function formatRepeats(all: Finding[], widths: [number, number], paint: Paint): string[] {
  const rows = all
    .filter(({ pages }) => pages.length > 1)
    .map((finding): Cell[] => [
      [whereOf(finding.problem, widths), 'yellow'],
      [finding.problem.code, 'dim'],
      [`${plural(finding.pages.length, 'page')}: ${pagesOf(finding)}`],
    ]);
  return rows.length
    ? [paint('bold', 'On several pages, and told under the first'), ...table(rows, paint, 2), '']
    : [];
}

/** The line to change, or else that of the query, or else the page's own file. */
function locationOf({ problem: { cause, location }, file }: Finding): FileLocation | null {
  const isLocal = (each?: FileLocation | null): boolean =>
    !!each?.file && !/^[a-z][\w+.-]+:/i.test(each.file.path);
  return (
    [cause?.location, location].find(isLocal) ??
    (file ? { url: '', ...START, file: { path: file, line: 1, column: 1 } } : null)
  );
}

function textOf(finding: Finding, widths: [number, number]): string {
  const { problem } = finding;
  const where = [pagesOf(finding), whereOf(problem, widths)].filter(Boolean).join(', ');
  return [
    `${where}: ${problem.message}`,
    problem.cause && `Cause: ${causeAsText(problem.cause)}.`,
    problem.cure && `Cure: ${problem.cure}`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** Annotations for the worst, and a plain line for each of the others. */
export function formatForGithub(all: Finding[], { widths, failOn }: AuditOptions): string[] {
  const problems = worstFirst(all).map((finding) => ({
    ...finding.problem,
    message: textOf(finding, widths),
    location: locationOf(finding),
    severity: fails(finding.problem, failOn) ? ('error' as const) : finding.problem.severity,
  }));
  const levels = [...groupBy(problems, ({ severity }) => severity).values()];
  const rest = levels.flatMap((some) => some.splice(MAX_ANNOTATIONS));
  return [
    ...formatAnnotations(levels.flat()),
    ...rest.map(({ message, code }) => `  - ${safe(message)}  ${code}`),
  ];
}

/** Adds the whole list to the job's summary. In `<pre>`, nothing of a page's text counts as Markdown. */
export function writeJobSummary(
  path: string,
  heading: string,
  all: Finding[],
  widths: [number, number],
): void {
  const items = worstFirst(all).map(
    (finding) => `<li><pre>${escapeHtml(safe(textOf(finding, widths)))}</pre></li>`,
  );
  appendFileSync(path, `<h3>${escapeHtml(safe(heading))}</h3>\n<ol>\n${items.join('\n')}\n</ol>\n`);
}
