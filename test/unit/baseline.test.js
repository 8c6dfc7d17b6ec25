import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { entriesIn, PageBaseline, textOfBaseline } from '../../src/layout/problem/baseline.ts';
import { idOf } from '../../src/layout/problem/identity.ts';

function partOf(changes) {
  const part = {
    ...{ code: 'clipped', place: ['main', 'section.cart', 'p'], text: 'Total', view: '', elements: ['p'] },
    ...{ widths: [[320, 400]], amount: 30, count: 1, ...changes },
  };
  return { ...part, id: idOf(part) };
}

const ENTRIES = entriesIn(JSON.parse(textOfBaseline([{ ...partOf(), pages: ['/cart'] }])));
const isKnown = (changes, page = '/cart') => new PageBaseline(ENTRIES, [page]).areKnown([partOf(changes)])[0];

test('a problem stays known through reworded text, a new wrapper and a little drift', () => {
  const edits = [
    {},
    { text: 'Sum' },
    { place: ['main', 'section.cart', 'div.frame', 'p'] },
    { widths: [[320, 420]], amount: 45 },
  ];
  assert.deepEqual(
    edits.filter((each) => !isKnown(each)),
    [],
  );
});

test('another place, kind or page, and the same problem grown much worse, are new', () => {
  const edits = [
    { place: ['main', 'section.terms', 'p'] },
    { code: 'overlap' },
    { widths: [[320, 600]] },
    { amount: 120 },
    { count: 3 },
  ];
  assert.deepEqual(
    edits.filter((each) => isKnown(each)),
    [],
  );
  assert.deepEqual([isKnown({}, '/new'), isKnown({ text: 'Other' }, '/new')], [true, false]);
});

test('a problem is gone only if it was searched, and no trace of it is left', () => {
  const goneWith = (traces, wasSearched) =>
    new PageBaseline(ENTRIES, ['/cart']).gone(new Set(traces), () => wasSearched).length;
  assert.deepEqual([goneWith([], true), goneWith([partOf().id], true), goneWith([], false)], [1, 0, 0]);
});

test('the file is the same in whatever order the problems were found', () => {
  const entries = ['/b', '/a'].flatMap((page) =>
    ['overlap', 'clipped'].map((code) => ({ ...partOf({ code }), pages: [page] })),
  );
  assert.equal(textOfBaseline(entries), textOfBaseline(entries.toReversed()));
  assert.equal(JSON.parse(textOfBaseline(entries)).problems.length, 2);
});

test('a saved report without ids is a baseline, and other JSON is none', () => {
  const saved = JSON.parse(readFileSync(new URL('../stored/audit-report-1.json', import.meta.url), 'utf8'));
  const parts = [
    partOf({ code: 'overflow', elements: ['table.prices'], widths: [[320, 369]] }),
    partOf({ elements: ['p.note'], widths: [[320, 399]] }),
    partOf({ elements: ['p.terms'], widths: [[320, 399]] }),
  ];
  assert.deepEqual(new PageBaseline(entriesIn(saved), ['site/index.html']).areKnown(parts), [
    true,
    true,
    false,
  ]);
  assert.deepEqual([{}, { version: 2, problems: [] }, [1]].map(entriesIn), [null, null, null]);
});
