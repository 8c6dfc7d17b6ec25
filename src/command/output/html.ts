// What the pages that `shots` and `audit` write have in common. They have no script, and ask for nothing but their pictures.

import type { Rect, Size } from '../../layout/sample.ts';
import { redacted } from './secrets.ts';

export const escapeHtml = (text: string): string =>
  redacted(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

const STYLES = `
:root { color-scheme: light dark; --ink: light-dark(#1b1f24, #e8eaed); --faint: light-dark(#565e69, #a4abb5);
  --line: light-dark(#c9ced6, #444b55); --alert: light-dark(#a52a12, #ffa18c); }
* { box-sizing: border-box; }
body { margin: 0; padding: clamp(16px, 3vw, 32px); background: light-dark(#f3f4f6, #17191d); color: var(--ink); font: 14px/1.45 system-ui, sans-serif; }
h1 { margin: 0; font-size: 22px; overflow-wrap: anywhere; }
p { margin: 2px 0; color: var(--faint); overflow-wrap: anywhere; }
code { display: inline-block; font: 11px ui-monospace, monospace; color: var(--ink); }
.note { color: var(--alert); }
.remarks { margin: 0 0 24px; padding: 10px 14px; border-left: 3px solid var(--alert); background: light-dark(#fff, #22252b); }
.remarks p { color: var(--ink); }
img { display: block; width: 100%; height: auto; }`;

export const percent = (part: number, whole: number): string => `${((100 * part) / whole).toFixed(2)}%`;

/** The style that puts a box over a part of a picture, at whatever size that is shown. */
export const placeIn = ({ width, height }: Size, { left, top, right, bottom }: Rect): string =>
  `left: ${percent(left, width)}; top: ${percent(top, height)}; width: ${percent(right - left, width)}; height: ${percent(bottom - top, height)}`;

/** Sentences on what the pictures are and aren't of, for the top of a page or of a section. */
export const remarksOf = (remarks: string[]): string =>
  remarks.length
    ? `<div class="remarks">${remarks.map((each) => `<p>${escapeHtml(each)}</p>`).join('')}</div>\n`
    : '';

export const documentOf = (
  generator: string,
  title: string,
  styles: string,
  body: string,
): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="generator" content="${generator}">
<meta name="viewport" content="width=device-width">
<link rel="icon" href="data:,">
<title>${escapeHtml(title)}</title>
<style>${STYLES}${styles}
</style>
<main>
${body}
</main>
`;
