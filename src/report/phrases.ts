// Words that the report, the command and the panel have in common.
import type { Location } from './report.ts';

/** `toLocaleString` would take longer to start than a small project takes to lint. */
export const withCommas = (count: number): string => `${count}`.replace(/\B(?=(?:\d{3})+$)/g, ',');

export const plural = (count: number, noun: string): string =>
  `${withCommas(count)} ${noun}${count === 1 ? '' : 's'}`;

export function fileNameOf(url: string): string {
  if (/^(?:data|blob):/.test(url)) return `a ${url.slice(0, 5)} sheet`;
  const name =
    url
      .replace(/[?#].*/s, '')
      .split('/')
      .findLast(Boolean) ?? url;
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

/** Page text for a message: on one line, and short. */
export function brief(text: string, length = 80): string {
  const line = text
    .slice(0, length * 4)
    .replace(/\s+/g, ' ')
    .trim();
  return line.length > length ? `${line.slice(0, length - 1)}…` : line;
}

/** A location for a message: the file's name and the line. */
export function nameOfLocation(location: Location | null): string {
  if (!location) return 'a rule that a script inserted';
  return `${location.sheet ?? fileNameOf(location.url)}:${location.line}`;
}

/** The first few, and how many more there are. */
export function listOfNames(names: readonly string[], most = 5): string {
  const shown = names.slice(0, most).map((name) => brief(name));
  return `${shown.join(', ')}${names.length > most ? ` and ${names.length - most} more` : ''}`;
}

/** Such as "320–351, 768 px". */
export const listOfWidths = (widths: readonly (readonly [number, number])[]): string =>
  `${widths.map(([from, to]) => (from === to ? from : `${from}–${to}`)).join(', ')} px`;
