import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { html, style } from './pages.js';
import { RGB_GREEN } from './styles.js';

/** The semantics as runnable cases. They are model-written from the specification's text. */
export const CASES = JSON.parse(readFileSync(new URL('../cases.json', import.meta.url), 'utf8'));

export function filesOf({ script = '', css = '', html: markup, files }) {
  const head = `<script>${script}</script>`;
  return { ...files, '/': markup ? html(head, markup) : html(head + style(css)) };
}

/** The folder that holds a case's files in `filesOfAll`. */
export const folderOf = ({ id }) => `/${id}/`;

/** One page with each case in a frame of its own width. That costs much less than a page load for each. */
export function filesOfAll(cases) {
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
  page.evaluate(
    (green) =>
      Object.fromEntries(
        [...document.querySelectorAll('iframe')].map(({ id, contentWindow, contentDocument }) => [
          id,
          contentWindow.getComputedStyle(contentDocument.querySelector('#t')).color === green,
        ]),
      ),
    RGB_GREEN,
  );

/** What `outcomesIn` should give. */
export const expectedOutcomes = (cases) => Object.fromEntries(cases.map(({ id, applies }) => [id, applies]));

/** `expected` lists codes that must be there. An empty list means no error and no warning. */
export function assertProblems(problems, expected) {
  const codes = problems.map(({ code }) => code);
  assert.ok(!codes.includes('evaluator-error'), JSON.stringify(problems));
  for (const code of expected ?? []) assert.ok(codes.includes(code), `${code} is not among: ${codes}`);
  if (expected?.length === 0)
    assert.deepEqual(
      problems.filter(({ severity }) => severity !== 'info'),
      [],
    );
}
