import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { html, style } from './pages.js';

/** The semantics as runnable cases. They are model-written from the specification's text. */
export const CASES = JSON.parse(readFileSync(new URL('../cases.json', import.meta.url), 'utf8'));

export function filesOf({ script = '', css = '', html: markup, files }) {
  const head = `<script>${script}</script>`;
  return { ...files, '/': markup ? html(head, markup) : html(head + style(css)) };
}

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
