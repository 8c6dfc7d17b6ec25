// Reports as a linter prints them.
import { fileURLToPath } from 'node:url';
import { addTo, groupBy } from '../../collections/maps.ts';
import type { FileLocation } from '../../report/file-location.ts';
import { suggest } from '../../report/nearest.ts';
import { plural } from '../../report/phrases.ts';
import type { Definition, Problem, Report, Value } from '../../report/report.ts';
import { shownPath } from '../locations.ts';
import type { CommonOptions } from '../options.ts';
import { fails, namesIn, withFrames } from '../verdict.ts';
import type { ShownReport } from './summary.ts';
import { type Paint, safe, type TextStyle } from './terminal.ts';

const COLOURS: Record<string, TextStyle> = { error: 'red', warning: 'yellow', info: 'cyan' };
/** A column is padded to its longest cell, but no further than this. */
const MAX_PADDING = 48;
const MAX_QUERY = 160;
/** More unused names than this in one file are a library's, and fold into one line. */
const MAX_UNUSED = 3;
const MAX_OF_A_CODE = 100;

export type Cell = [text: string, style?: TextStyle];

const shorten = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 1)}…` : text;

const nameOfUrl = (url: string): string =>
  url.startsWith('file:///')
    ? shownPath(fileURLToPath(url))
    : shorten(url, url.startsWith('data:') ? 24 : 200);

const showValue = (value: Value | null): string => (value === null ? 'undefined' : JSON.stringify(value));

export function placeOf(location: FileLocation | null, page: string): string {
  if (!location) return page;
  const { file, url, sheet, line, column } = location;
  if (!file) return `${nameOfUrl(url)} (${sheet}):${line}:${column}`;
  return `${file.path.startsWith('data:') ? nameOfUrl(url) : file.path}:${file.line}:${file.column}`;
}

export function table(rows: Cell[][], paint: Paint, padded: number): string[] {
  const widths: number[] = [];
  const cleaned = rows.map((row) => row.map(([text, style]): Cell => [safe(text), style]));
  for (const row of cleaned) {
    for (const [index, [{ length }]] of row.slice(0, padded).entries())
      if (length <= MAX_PADDING) widths[index] = Math.max(widths[index] ?? 0, length);
  }
  return cleaned.map((row) => {
    const cells = row.map(
      ([text, style], index) =>
        (style && text ? paint(style, text) : text) +
        ' '.repeat(Math.max(0, (widths[index] ?? 0) - text.length)),
    );
    return `  ${cells.join('  ')}`.trimEnd();
  });
}

function definitionRow(definition: Definition, page: string): Cell[] {
  const { name, value, query, resolved, status, origin, emulated, inferred, scope, location } = definition;
  const expansion =
    resolved && resolved !== query && definition.dependencies.length && !emulated ? ` → ${resolved}` : '';
  const notes = [
    status !== 'active' && status,
    origin !== 'css' && origin !== 'emulation' && origin.replace('-', ' '),
    inferred && 'inferred',
    emulated && 'emulated',
    scope && `in ${scope}`,
  ].filter(Boolean);
  return [
    [placeOf(location, page), 'dim'],
    [shorten(name, MAX_QUERY), 'bold'],
    [shorten(showValue(value), MAX_QUERY), value === true ? 'green' : undefined],
    [shorten(query, MAX_QUERY) + shorten(expansion, MAX_QUERY)],
    [notes.length ? `[${notes.join(', ')}]` : '', 'dim'],
  ];
}

const problemRow = ({ location, severity, message, code }: Problem, page: string): Cell[] => [
  [placeOf(location, page)],
  [severity, COLOURS[severity]],
  [message],
  [code, 'dim'],
];

/** The first problems of each code, and a line for the rest of each. */
export function capped(problems: Problem[]): { kept: Problem[]; notes: string[] } {
  const counts = new Map<string, number>();
  const kept = problems.filter(
    ({ code }) => (counts.set(code, (counts.get(code) ?? 0) + 1).get(code) as number) <= MAX_OF_A_CODE,
  );
  const notes = [...counts].flatMap(([code, count]) =>
    count > MAX_OF_A_CODE
      ? `  … and ${(count - MAX_OF_A_CODE).toLocaleString('en')} more with the code ${code}. --json lists them all.`
      : [],
  );
  return { kept, notes };
}

function foldUnused(problems: Problem[]): Problem[] {
  const byFile = new Map<string | undefined, Problem[]>();
  for (const problem of problems) {
    const url = problem.location?.url;
    if (problem.code === 'unused') addTo(byFile, url, problem);
  }
  return problems.flatMap((problem) => {
    const group = (problem.code === 'unused' && byFile.get(problem.location?.url)) || [];
    if (group.length <= MAX_UNUSED) return problem;
    if (problem !== group[0]) return [];
    const names = group.slice(0, MAX_UNUSED).flatMap(({ names }) => names);
    return {
      ...problem,
      message: `Nothing on this page uses ${names.join(', ')} and ${group.length - MAX_UNUSED} more.`,
    };
  });
}

/** A compiled site has queries and no names, and "No custom media" alone would leave its author wondering. */
function withoutNames(top: Report): string[] {
  const reports = withFrames(top);
  const count = reports.flatMap(({ queries }) => queries).length;
  if (!count || namesIn(top).length || reports.some(({ definitions }) => definitions.length)) return [];
  return [
    `  No custom media, but ${count.toLocaleString('en')} plain ${count === 1 ? 'query' : 'queries'}. If your build has compiled the names away, add the plugin to it (custom-media-devtools/vite or custom-media-devtools/postcss), or name the file that defines them with --tokens.`,
  ];
}

/** `whole` is the report with all that earlier pages have too. Without it, the problems are printed alone. */
export function formatReport(
  checked: ShownReport,
  { failOn, quiet }: CommonOptions,
  paint: Paint,
  whole?: Report,
): string[] {
  const linesOf = (report: Report): string[] => {
    const isTop = report === checked;
    const page = isTop ? checked.target : nameOfUrl(report.url);
    const shown = quiet ? report.problems.filter((problem) => fails(problem, failOn)) : report.problems;
    const failsOnUnused = shown.some((problem) => problem.code === 'unused' && fails(problem, failOn));
    const { kept, notes } = capped(failsOnUnused ? shown : foldUnused(shown));
    const problems = kept.map((problem) => problemRow(problem, page));
    for (const { name, expected, actual, met } of isTop ? checked.expectations : []) {
      if (met) continue;
      const known = actual === null ? namesIn(report) : [name];
      const hint = known.includes(name) || !name.startsWith('--') ? '' : suggest(name, known);
      const message = `Expected ${name} to be ${showValue(expected)}, but it is ${showValue(actual)}.${hint}`;
      problems.push([[page], ['error', 'red'], [message], ['expect', 'dim']]);
    }
    const definitions =
      quiet || !whole ? [] : report.definitions.map((definition) => definitionRow(definition, page));
    const names = quiet || !isTop || !whole ? [] : withoutNames(whole);
    if (isTop && checked.repeats && !(quiet && checked.passed))
      notes.push(
        `  ${plural(checked.repeats, 'problem')} of an earlier page ${checked.repeats > 1 ? 'are' : 'is'} here too.`,
      );
    const parts = [table(definitions, paint, 3), names, [...table(problems, paint, 2), ...notes]].filter(
      ({ length }) => length,
    );
    if (!parts.length && (quiet || !isTop || !whole)) return [];
    return [
      paint('bold', safe(isTop ? page : `${page} (a frame of ${checked.target})`)),
      ...(parts.length
        ? parts
        : [[whole?.definitions.length ? '  Nothing new.' : '  No custom media.']]
      ).flatMap((lines) => [...lines, '']),
    ];
  };
  return withFrames(checked).flatMap(linesOf);
}

/** The places of one problem, on lines of about this many characters. */
const LINE_WIDTH = 100;

function alsoAt(others: Problem[], target: string): string[] {
  const places = others.slice(0, MAX_OF_A_CODE - 1).map(({ location }) => safe(placeOf(location, target)));
  if (others.length > places.length)
    places.push(`and ${others.length - places.length} more, which --json lists`);
  const lines: string[] = [];
  for (const place of places) {
    const last = lines.at(-1);
    if (last && last.length + place.length < LINE_WIDTH) lines[lines.length - 1] += `  ${place}`;
    else lines.push(`    ${last ? '       ' : 'also at'} ${place}`);
  }
  return lines;
}

/** Without a browser, a list of definitions would have no values, so `lint` prints its problems alone. */
export function formatProblems(problems: Problem[], target: string, paint: Paint): string[] {
  // The report has each use of an undefined name, and one message will do for them all.
  const groups = groupBy(problems, (each) => (each.code === 'undefined' && each.rules ? each.message : each));
  const others = new Map<Problem, Problem[]>();
  for (const [first, ...rest] of groups.values() as Iterable<[Problem, ...Problem[]]>) {
    const message = first.message.replace(', so 1 rule ', `, so ${plural(rest.length + 1, 'rule')} `);
    others.set({ ...first, message }, rest);
  }
  const { kept, notes } = capped([...others.keys()]);
  const rows = table(
    kept.map((problem) => problemRow(problem, target)),
    paint,
    2,
  );
  const lines = kept.flatMap((problem, index) => [
    rows[index] as string,
    ...alsoAt(others.get(problem) ?? [], target),
  ]);
  return kept.length ? [...lines, ...notes, ''] : [];
}
