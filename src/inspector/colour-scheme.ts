import type { Page } from './page.ts';

const BOTH = /\blight\s+dark\b|\bdark\s+light\b/;
const DECLARED = new RegExp(String.raw`(?<![\w-])color-scheme\s*:\s*(?:${BOTH.source})`);

/** Whether the page turns dark with no query, through `color-scheme`. Without that, `light-dark()` never changes. */
export const followsColourScheme = ({ sheets }: Page): boolean =>
  BOTH.test(getComputedStyle(document.documentElement).colorScheme) ||
  BOTH.test(document.querySelector('meta[name=color-scheme]')?.getAttribute('content') ?? '') ||
  sheets.some(({ sheet }) => DECLARED.test(sheet.content?.source.text ?? ''));
