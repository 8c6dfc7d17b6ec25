// The page that shows each problem of an audit.
import { whereOf } from '../../layout/problem/wording.ts';
import { plural } from '../../report/phrases.ts';
import { generatorOf } from '../output/folder.ts';
import { documentOf, escapeHtml, percent, placeIn, remarksOf } from '../output/html.ts';
import type { Verdict } from '../output/summary.ts';
import { type Finding, pagesOf, worstFirst } from './findings.ts';
import { causeAsText } from './format.ts';
import type { SavedPicture } from './pictures.ts';

const STYLES = `
main { max-width: 1400px; margin: auto; --broken: light-dark(#d92d0f, #ff6a4d); --sound: light-dark(#187a3b, #58c77f); }
header { margin-bottom: 24px; }
article { margin-bottom: 20px; padding: 18px 20px; border: 1px solid var(--line); border-radius: 8px; background: light-dark(#fff, #1f2227); }
h2 { margin: 0 0 2px; font-size: 16px; overflow-wrap: anywhere; }
h2 span { margin-right: 10px; color: var(--alert); }
ul { margin: 0; padding-left: 20px; }
li { margin-top: 8px; overflow-wrap: anywhere; }
dl { display: grid; grid-template-columns: auto minmax(0, 1fr); gap: 6px 12px; align-items: baseline; margin: 12px 0 0; }
dt { color: var(--faint); }
dd { margin: 0; font: 13px/1.45 ui-monospace, monospace; white-space: pre-wrap; overflow-wrap: anywhere; }
dd.cure { justify-self: start; padding: 4px 8px; border-radius: 4px; background: light-dark(#e9f6ed, #1b3324); user-select: all; }
.bar { position: relative; height: 10px; margin: 14px 0 2px; border-radius: 2px; background: light-dark(#dfe3e8, #3a4048); }
.bar i { position: absolute; inset-block: 0; min-width: 3px; border-radius: 2px; background: var(--broken); }
.ends { display: flex; justify-content: space-between; font-size: 12px; }
.pictures { display: flex; flex-wrap: wrap; gap: 20px; margin-top: 12px; align-items: start; }
figure { flex: var(--width) 1 220px; max-width: calc(var(--width) * 1px); margin: 0; --colour: var(--sound); }
figure.broken { --colour: var(--broken); }
figcaption { margin-bottom: 4px; color: var(--colour); font-weight: 600; }
figure a { display: block; position: relative; overflow: hidden; outline: 1px solid var(--line); }
figure i { position: absolute; outline: 2px solid var(--colour); outline-offset: -1px; box-shadow: 0 0 0 2px #fff9; }
figure i + i { outline-style: dashed; }
figure b { position: absolute; border-inline: 1px dashed var(--broken); background: repeating-linear-gradient(135deg, #e5482d59 0 2px, #e5482d14 2px 8px); }`;

const CAPTIONS = { broken: 'Broken', cured: 'With the cure,', sound: 'Sound' };

function figureOf(picture: SavedPicture): string {
  const { name, kind, width, height, outlines, beyond } = picture;
  const boxes = [
    ...(beyond ? [`<b style="${placeIn(picture, beyond)}"></b>`] : []),
    ...outlines.map((rect) => `<i style="${placeIn(picture, rect)}"></i>`),
  ];
  const scrolled = beyond
    ? `, scrolled ${Math.round(beyond.right - beyond.left)} px to the ${beyond.left ? 'right' : 'left'}`
    : '';
  const caption = `${CAPTIONS[kind]} at ${width} px${scrolled}`;
  return `<figure class="${kind}" style="--width: ${width}"><figcaption>${caption}</figcaption>
<a href="${name}"><img src="${name}" width="${width}" height="${height}" alt="${caption}">${boxes.join('')}</a></figure>`;
}

function articleOf(finding: Finding, range: [number, number]): string {
  const { problem, pictures } = finding;
  const { widths = [], height, message, code, elements = [], cause, cure, isKnown } = problem;
  const [from, to] = range;
  const marks = widths.map(
    ([start, end]) =>
      `<i style="left: ${percent(Math.max(0, start - from), to - from + 1)}; width: ${percent(end - start + 1, to - from + 1)}"></i>`,
  );
  const bar = `<div class="bar">${marks.join('')}</div><p class="ends"><span>${from} px</span><span>${to} px</span></p>`;
  const where = whereOf(problem, range);
  const facts = [pagesOf(finding), code, ...(isKnown ? ['in the baseline'] : [])].map(escapeHtml).join(' · ');
  const remedy =
    (cause ? `<dt>Cause<dd>${escapeHtml(causeAsText(cause))}` : '') +
    (cure ? `<dt>Cure<dd class="cure">${escapeHtml(cure)}` : '');
  return `<article><h2>${where && `<span>${escapeHtml(where)}</span> `}${escapeHtml(message)}</h2>
<p>${facts} ${elements
    .slice(0, 2)
    .map((each) => `· <code>${escapeHtml(each)}</code>`)
    .join(' ')}</p>${remedy && `\n<dl>${remedy}</dl>`}
${widths.length && !height ? bar : ''}${pictures.length ? `<div class="pictures">${pictures.map(figureOf).join('\n')}</div>` : ''}</article>`;
}

const noteOf = (finding: Finding): string =>
  `<li>${escapeHtml(finding.problem.message)}<p>${escapeHtml(`${pagesOf(finding)} · ${finding.problem.code}`)}</p></li>`;

export interface Sheet {
  verdict: Verdict;
  problems: Finding[];
  notes: Finding[];
  range: [number, number];
  /** Such as "3 pages, from 320 to 1920 px". */
  extent: string;
  remarks: string[];
}

export function sheetOf({ verdict, problems, notes, range, extent, remarks }: Sheet): string {
  const count = plural(problems.length, 'problem');
  const title =
    verdict === 'Incomplete' ? `Incomplete: ${count} so far` : problems.length ? count : 'No problems';
  const header = `<header><h1>${title}</h1><p>${verdict}, in ${escapeHtml(extent)}.</p></header>\n${remarksOf(remarks)}`;
  const footer = notes.length ? `\n<h2>Notes</h2><ul>${notes.map(noteOf).join('\n')}</ul>` : '';
  const articles = worstFirst(problems).map((each) => articleOf(each, range));
  return documentOf(generatorOf('audit'), title, STYLES, header + articles.join('\n') + footer);
}
