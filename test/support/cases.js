import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { html, style } from './pages.js';
import { RGB_GREEN } from './styles.js';

/** The semantics as runnable cases. They are model-written from the specification's text. */
export const CASES = JSON.parse(readFileSync(new URL('../cases.json', import.meta.url), 'utf8'));

export const UNEMULATED = CASES.filter(({ emulate }) => !emulate);

/** Turns green only where the evaluator runs, since no browser knows `light-level`. */
const WITNESS = `<i id="witness"></i>${style(
  '@custom-media --witness (light-level: dim), (not (light-level: dim)); @media (--witness) { #witness { color: green } }',
)}`;

/** A rule that must stay black would do so with a dead evaluator too, so its page gets a witness. */
export function filesOf({ script = '', css = '', html: markup, files, applies }) {
  const head = `<script>${script}</script>`;
  const page = markup ? html(head, markup) : html(head + style(css));
  return { ...files, '/': applies === false ? page + WITNESS : page };
}

function outcomeOfDocument(document, green) {
  const isGreen = (element) => document.defaultView.getComputedStyle(element).color === green;
  const witness = document.querySelector('#witness');
  return witness && !isGreen(witness) ? 'the evaluator is dead' : isGreen(document.querySelector('#t'));
}

/** Whether the rule on a page of `filesOf` applies. */
export const outcomeIn = (page) => page.evaluate(`(${outcomeOfDocument})(document, '${RGB_GREEN}')`);

/** The folder that holds a case's files in `filesOfAll`. */
export const folderOf = ({ id }) => `/${id}/`;

/** On a busy machine, a page with a frame for every case takes longer to load than Puppeteer waits. */
const FRAMES_ON_A_PAGE = 15;

/** Splits cases into groups that each fit on a page of `filesOfAll`. */
export const groupsOf = (cases, size = FRAMES_ON_A_PAGE) =>
  Array.from({ length: Math.ceil(cases.length / size) }, (_, index) =>
    cases.slice(index * size, (index + 1) * size),
  );

/** One page with each case in a frame of its own width. That costs much less than a page load for each. */
export function filesOfAll(cases) {
  assert.ok(cases.length <= FRAMES_ON_A_PAGE, 'Too many cases for one page. Split them with groupsOf().');
  const frames = cases.map(
    (each) =>
      `<iframe id="${each.id}" src="${folderOf(each)}" width="${each.width ?? 800}" height="600"></iframe>`,
  );
  const files = cases.flatMap((each) =>
    Object.entries(filesOf(each)).map(([path, text]) => [folderOf(each) + path.slice(1), text]),
  );
  return { ...Object.fromEntries(files), '/': html(style('iframe { position: fixed }'), frames.join('')) };
}

/** For each case on a page of `filesOfAll`, by its id, whether its rule applies. */
export const outcomesIn = (page) =>
  page.evaluate(`Object.fromEntries([...document.querySelectorAll('iframe')].map(
    ({ id, contentDocument }) => [id, (${outcomeOfDocument})(contentDocument, '${RGB_GREEN}')]))`);

/** What `outcomesIn` should give. */
export const expectedOutcomes = (cases) => Object.fromEntries(cases.map(({ id, applies }) => [id, applies]));

/** `expected` lists the codes that must be there. No other error or warning may be. */
export function assertProblems(problems, expected) {
  const codes = problems.map(({ code }) => code);
  assert.ok(!codes.includes('evaluator-error'), JSON.stringify(problems));
  if (!expected) return;
  for (const code of expected) assert.ok(codes.includes(code), `${code} is not among: ${codes}`);
  assert.deepEqual(
    problems.filter(({ code, severity }) => severity !== 'info' && !expected.includes(code)),
    [],
  );
}
