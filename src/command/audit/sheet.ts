// The page that shows each problem of an audit.
import type { Rect } from '../../layout/sample.ts';
import { whereOf } from '../../layout/search/problems.ts';
import { plural } from '../../report/phrases.ts';
import { generatorOf } from '../output/folder.ts';
import { documentOf, escapeHtml, remarksOf } from '../output/html.ts';
import { pagesOf, type Shared } from './findings.ts';
import type { Picture } from './pictures.ts';

const STYLES = `
main { max-width: 1400px; margin: auto; --broken: light-dark(#d92d0f, #ff6a4d); --sound: light-dark(#187a3b, #58c77f); }
header { margin-bottom: 24px; }
article { margin-bottom: 20px; padding: 18px 20px; border: 1px solid var(--line); border-radius: 8px; background: light-dark(#fff, #1f2227); }
h2 { margin: 0 0 2px; font-size: 16px; overflow-wrap: anywhere; }
h2 span { margin-right: 10px; color: var(--alert); }
ul { margin: 0; padding-left: 20px; }
li { margin-top: 8px; overflow-wrap: anywhere; }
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
figure b { position: absolute; border-left: 1px dashed var(--broken); background: repeating-linear-gradient(135deg, #e5482d59 0 2px, #e5482d14 2px 8px); }`;

const percent = (part: number, whole: number): string => `${((100 * part) / whole).toFixed(2)}%`;

function figureOf({ name, width, height, isBroken, outlines, beyond }: Picture): string {
  const placeOf = ({ left, top, right, bottom }: Rect): string =>
    `left: ${percent(left, width)}; top: ${percent(top, height)}; width: ${percent(right - left, width)}; height: ${percent(bottom - top, height)}`;
  const boxes = [
    ...(beyond ? [`<b style="${placeOf(beyond)}"></b>`] : []),
    ...outlines.map((rect) => `<i style="${placeOf(rect)}"></i>`),
  ];
  const scrolled = beyond ? `, scrolled ${Math.round(beyond.right - beyond.left)} px to the right` : '';
  const caption = `${isBroken ? 'Broken' : 'Sound'} at ${width} px${scrolled}`;
  return `<figure class="${isBroken ? 'broken' : 'sound'}" style="--width: ${width}"><figcaption>${caption}</figcaption>
<a href="${name}"><img src="${name}" width="${width}" height="${height}" alt="${caption}">${boxes.join('')}</a></figure>`;
}

function articleOf(shared: Shared, range: [number, number]): string {
  const { problem, pictures } = shared;
  const { widths = [], message, code, elements = [], isKnown } = problem;
  const [from, to] = range;
  const marks = widths.map(
    ([start, end]) =>
      `<i style="left: ${percent(Math.max(0, start - from), to - from + 1)}; width: ${percent(end - start + 1, to - from + 1)}"></i>`,
  );
  const bar = `<div class="bar">${marks.join('')}</div><p class="ends"><span>${from} px</span><span>${to} px</span></p>`;
  const where = whereOf(problem, range);
  const facts = [pagesOf(shared), code, ...(isKnown ? ['in the baseline'] : [])].map(escapeHtml).join(' · ');
  return `<article><h2>${where && `<span>${escapeHtml(where)}</span> `}${escapeHtml(message)}</h2>
<p>${facts} ${elements.map((each) => `· <code>${escapeHtml(each)}</code>`).join(' ')}</p>
${widths.length ? bar : ''}${pictures.length ? `<div class="pictures">${pictures.map(figureOf).join('\n')}</div>` : ''}</article>`;
}

const noteOf = (shared: Shared): string =>
  `<li>${escapeHtml(shared.problem.message)}<p>${escapeHtml(`${pagesOf(shared)} · ${shared.problem.code}`)}</p></li>`;

export function sheetOf(
  all: Shared[],
  notes: Shared[],
  range: [number, number],
  extent: string,
  remarks: string[],
): string {
  const title = all.length ? plural(all.length, 'problem') : 'No problems';
  const header = `<header><h1>${title}</h1><p>In ${escapeHtml(extent)}.</p></header>\n${remarksOf(remarks)}`;
  const footer = notes.length ? `\n<h2>Notes</h2><ul>${notes.map(noteOf).join('\n')}</ul>` : '';
  return documentOf(
    generatorOf('audit'),
    title,
    STYLES,
    header + all.map((each) => articleOf(each, range)).join('\n') + footer,
  );
}
