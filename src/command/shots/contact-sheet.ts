// The page that shows all the pictures.
import { groupBy } from '../../collections/maps.ts';
import type { Rect } from '../../layout/sample.ts';
import { listOfNames, plural } from '../../report/phrases.ts';
import type { State } from '../../report/report.ts';
import { generatorOf } from '../output/folder.ts';
import { documentOf, escapeHtml, placeIn, remarksOf } from '../output/html.ts';

/** A state, and what became of it. */
export interface Shot extends State {
  /** The picture's name in the folder, and its size in CSS pixels. Null if the state failed. */
  picture: { name: string; width: number; height: number; hash: string; outline?: Rect } | null;
  /** Why it failed, or what to look out for. */
  notes: string[];
}

/** One target. */
export interface Section {
  title: string;
  /** Such as that it led to another page. */
  remarks: string[];
  shots: Shot[];
}

/** The layouts of a target share the window's width, within these bounds of their scale. */
const SCALE = { least: 0.14, most: 0.5 };
/** The others fold away. */
const MAX_NAMES = 4;

const STYLES = `
section + section { margin-top: 56px; }
h2 { margin: 28px 0 12px; padding-bottom: 6px; border-bottom: 1px solid var(--line); font-size: 15px; }
.row { display: flex; flex-wrap: wrap; gap: 24px; padding: 2px 2px 12px; }
.layouts { flex-wrap: nowrap; overflow-x: auto; }
figure { display: grid; grid-row: span 2; flex: none; align-content: start; gap: 8px; width: max(calc(var(--width) * var(--pixel)), 112px); margin: 0; }
figcaption { overflow-wrap: anywhere; }
figcaption p, summary { font-size: 12px; }
.layouts { display: grid; grid-auto-flow: column; grid-template-rows: auto 1fr; justify-content: start; row-gap: 8px; }
.layouts figure { grid-template-rows: subgrid; }
.picture { display: block; align-self: start; width: calc(var(--width) * var(--pixel)); max-height: 70vh; overflow-y: auto; scrollbar-width: none; outline: 1px solid var(--line); }
.picture:hover, .picture:focus-visible { outline: 2px solid Highlight; }
.picture span { display: block; position: relative; overflow: hidden; }
.picture span::after { content: ''; position: absolute; inset: 0 0 0 calc(var(--viewport) * var(--pixel)); background: #e5482d40; }
.picture i { position: absolute; outline: 2px solid #d92d0f; outline-offset: -2px; }
nav { margin-bottom: 32px; }
nav ol { margin: 8px 0 0; columns: 24em; overflow-wrap: anywhere; }
section > .remarks { margin: 10px 0; }
@media print { .picture { max-height: none; } }`;

const widthOf = ({ picture, viewport }: Shot): number => picture?.width ?? viewport.width;

function namesOf(names: string[]): string {
  const list = (some: string[]): string => some.map((name) => `<code>${escapeHtml(name)}</code>`).join(' ');
  const rest = names.slice(MAX_NAMES);
  const more = rest.length ? `<details><summary>${rest.length} more</summary>${list(rest)}</details>` : '';
  return names.length ? `<p>${list(names.slice(0, MAX_NAMES))}</p>${more}` : '';
}

/** `twins` are the states whose pictures are the very same. */
function figureOf([shot, ...twins]: [Shot, ...Shot[]]): string {
  const { viewport, picture, names, notes } = shot;
  const label = escapeHtml(shot.label);
  const name = escapeHtml(picture?.name ?? '');
  const image =
    picture &&
    `<a class="picture" href="${name}"><span><img src="${name}" width="${picture.width}" height="${picture.height}" alt="The page in the state ${label}">${picture.outline ? `<i style="${placeIn(picture, picture.outline)}"></i>` : ''}</span></a>`;
  const links = twins.map(
    (each) => `<a href="${escapeHtml(each.picture?.name ?? '')}">${escapeHtml(each.label)}</a>`,
  );
  const same = twins.length ? `<p>The same in ${links.join(', ')}</p>` : '';
  return `<figure style="--width: ${widthOf(shot)}; --viewport: ${viewport.width}">
<figcaption><b>${label}</b><p>${viewport.width} × ${viewport.height}</p>${namesOf(names)}${same}${notes.map((note) => `<p class="note">${escapeHtml(note)}</p>`).join('')}</figcaption>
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

function sectionOf({ title, remarks, shots: given }: Section, index: number): string {
  const shots = withRareNamesFirst(given);
  const figures = [
    ...groupBy(shots, (shot) => (shot.picture ? shot.picture.hash + shot.notes : shot)).values(),
  ] as [Shot, ...Shot[]][];
  const layouts = figures.filter(([{ kind }]) => kind === 'layout');
  const others = figures.filter(([{ kind }]) => kind !== 'layout');
  const layoutCount = shots.filter(({ kind }) => kind === 'layout').length;
  // One scale for all of a target's pictures keeps them in proportion. 24px is the gap, and the rest is margin.
  const total = layouts.reduce((sum, [shot]) => sum + widthOf(shot), 0) || 1;
  const pixel = `clamp(${SCALE.least}px, (100vw - ${layouts.length * 24 + 120}px) / ${total}, ${SCALE.most}px)`;
  const row = (heading: string, className: string, some: typeof figures): string =>
    some.length
      ? `<h2>${heading}</h2>\n<div class="${className}">\n${some.map(figureOf).join('\n')}\n</div>\n`
      : '';
  return `<section id="page-${index + 1}" style="--pixel: ${pixel}">
<h1>${escapeHtml(title)}</h1>
${remarksOf(remarks)}<p>${plural(layoutCount, 'layout')} and ${plural(shots.length - layoutCount, 'other state')}. Scroll in a picture to see the rest of it, or click it for its full size.</p>
${row('Layouts', 'row layouts', layouts)}${row('Other states', 'row', others)}</section>`;
}

function listOf(sections: Section[]): string {
  const items = sections.map(({ title, shots, remarks }, index) => {
    const count = remarks.length + shots.flatMap(({ notes }) => notes).length;
    return `<li><a href="#page-${index + 1}">${escapeHtml(title)}</a>${count ? ` <span class="note">${plural(count, 'note')}</span>` : ''}</li>`;
  });
  return sections.length > 1
    ? `<nav aria-label="Pages"><b>${plural(items.length, 'page')}</b><ol>${items.join('')}</ol></nav>\n`
    : '';
}

export function contactSheetOf(sections: Section[], remarks: string[]): string {
  const title = `States of ${listOfNames(sections.map((section) => section.title))}`;
  return documentOf(
    generatorOf('shots'),
    title,
    STYLES,
    remarksOf(remarks) + listOf(sections) + sections.map(sectionOf).join('\n'),
  );
}
