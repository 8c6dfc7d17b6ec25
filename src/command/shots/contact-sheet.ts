// The page that shows all the pictures. It has no script, and asks for nothing but them.
import { groupBy } from '../../collections/maps.ts';
import { plural } from '../../report/phrases.ts';
import type { State } from '../../report/report.ts';
import { GENERATOR } from './folder.ts';

/** A state, and what became of it. */
export interface Shot extends State {
  /** The picture's name in the folder, and its size in CSS pixels. Null if the state failed. */
  picture: { name: string; width: number; height: number } | null;
  /** Why it failed, or what to look out for. */
  notes: string[];
}

/** One target. */
export interface Section {
  title: string;
  shots: Shot[];
}

/** The layouts of a target share the window's width, within these bounds of their scale. */
const SCALE = { least: 0.14, most: 0.5 };
/** The others fold away. */
const MAX_NAMES = 4;

const STYLES = `
:root { color-scheme: light dark; --ink: light-dark(#1b1f24, #e8eaed); --faint: light-dark(#565e69, #a4abb5);
  --line: light-dark(#c9ced6, #444b55); --alert: light-dark(#a52a12, #ffa18c); }
* { box-sizing: border-box; }
body { margin: 0; padding: 32px; background: light-dark(#f3f4f6, #17191d); color: var(--ink); font: 14px/1.45 system-ui, sans-serif; }
section + section { margin-top: 56px; }
h1 { margin: 0; font-size: 22px; overflow-wrap: anywhere; }
h2 { margin: 28px 0 12px; padding-bottom: 6px; border-bottom: 1px solid var(--line); font-size: 15px; }
p { margin: 2px 0; color: var(--faint); }
.row { display: flex; flex-wrap: wrap; gap: 24px; padding: 2px 2px 12px; }
.layouts { flex-wrap: nowrap; overflow-x: auto; }
figure { display: grid; grid-row: span 2; flex: none; align-content: start; gap: 8px; width: max(calc(var(--width) * var(--pixel)), 112px); margin: 0; }
figcaption { overflow-wrap: anywhere; }
figcaption p, summary { font-size: 12px; }
.layouts { display: grid; grid-auto-flow: column; grid-template-rows: auto 1fr; justify-content: start; row-gap: 8px; }
.layouts figure { grid-template-rows: subgrid; }
code { display: inline-block; font: 11px ui-monospace, monospace; color: var(--ink); }
.note { color: var(--alert); }
.picture { display: block; align-self: start; width: calc(var(--width) * var(--pixel)); max-height: 70vh; overflow-y: auto; scrollbar-width: none; outline: 1px solid var(--line); }
.picture:hover, .picture:focus-visible { outline: 2px solid Highlight; }
.picture span { display: block; position: relative; }
.picture span::after { content: ''; position: absolute; inset: 0 0 0 calc(var(--viewport) * var(--pixel)); background: #e5482d40; }
img { display: block; width: 100%; height: auto; }
@media print { .picture { max-height: none; } }`;

const escapeHtml = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

const widthOf = ({ picture, viewport }: Shot): number => picture?.width ?? viewport.width;

function namesOf(names: string[]): string {
  const list = (some: string[]): string => some.map((name) => `<code>${escapeHtml(name)}</code>`).join(' ');
  const rest = names.slice(MAX_NAMES);
  const more = rest.length ? `<details><summary>${rest.length} more</summary>${list(rest)}</details>` : '';
  return names.length ? `<p>${list(names.slice(0, MAX_NAMES))}</p>${more}` : '';
}

function figureOf(shot: Shot): string {
  const { viewport, picture, names, notes } = shot;
  const label = escapeHtml(shot.label);
  const name = escapeHtml(picture?.name ?? '');
  const image =
    picture &&
    `<a class="picture" href="${name}"><span><img src="${name}" width="${picture.width}" height="${picture.height}" alt="The page in the state ${label}"></span></a>`;
  return `<figure style="--width: ${widthOf(shot)}; --viewport: ${viewport.width}">
<figcaption><b>${label}</b><p>${viewport.width} × ${viewport.height}</p>${namesOf(names)}${notes.map((note) => `<p class="note">${escapeHtml(note)}</p>`).join('')}</figcaption>
${image ?? ''}</figure>`;
}

/** The names that tell a state from the others come first: those that are true in the fewest. */
function withRareNamesFirst(shots: Shot[]): Shot[] {
  const occurrences = groupBy(
    shots.flatMap(({ names }) => names),
    (name) => name,
  );
  const countOf = (name: string): number => occurrences.get(name)?.length ?? 0;
  return shots.map((shot) => ({ ...shot, names: shot.names.toSorted((a, b) => countOf(a) - countOf(b)) }));
}

function sectionOf({ title, shots: given }: Section): string {
  const shots = withRareNamesFirst(given);
  const layouts = shots.filter(({ kind }) => kind === 'layout');
  const others = shots.filter(({ kind }) => kind !== 'layout');
  // One scale for all of a target's pictures keeps them in proportion. 24px is the gap, and the rest is margin.
  const total = layouts.reduce((sum, shot) => sum + widthOf(shot), 0) || 1;
  const pixel = `clamp(${SCALE.least}px, (100vw - ${layouts.length * 24 + 120}px) / ${total}, ${SCALE.most}px)`;
  const row = (heading: string, className: string, some: Shot[]): string =>
    some.length
      ? `<h2>${heading}</h2>\n<div class="${className}">\n${some.map(figureOf).join('\n')}\n</div>\n`
      : '';
  return `<section style="--pixel: ${pixel}">
<h1>${escapeHtml(title)}</h1>
<p>${plural(layouts.length, 'layout')} and ${plural(others.length, 'other state')}. Scroll in a picture to see the rest of it, or click it for its full size.</p>
${row('Layouts', 'row layouts', layouts)}${row('Other states', 'row', others)}</section>`;
}

export const contactSheetOf = (sections: Section[]): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="generator" content="${GENERATOR}">
<meta name="viewport" content="width=device-width">
<link rel="icon" href="data:,">
<title>States of ${escapeHtml(sections.map(({ title }) => title).join(', '))}</title>
<style>${STYLES}
</style>
<main>
${sections.map(sectionOf).join('\n')}
</main>
`;
