// The search decides where to look, and nothing of that needs a browser. The tab here answers from a list of widths.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PageSearch } from '../../src/layout/search/search.ts';
import { SearchEnded } from '../../src/layout/search/tab.ts';

const STATE = { label: null, emulation: {}, changes: {}, viewport: { width: 1280, height: 800 } };

const FINDING = {
  ...{ code: 'clipped', key: 'a', place: ['p'], text: '', parts: 1, amount: 9, count: 1, needs: [[]] },
  elements: [{ selector: 'p', label: 'p' }],
};

/** `isBroken` gets the size and the emulation. It may throw. */
async function search(isBroken, { boundaries = [], queries = [], states = [] } = {}) {
  const samples = [];
  let emulation = {};
  const answers = {
    traits: () => ({ scripts: 'none', viewport: 'device', theme: null, sheets: '' }),
    measure({ width, height }) {
      samples.push({ width, height, ...emulation });
      const findings = isBroken(samples.at(-1)) ? [FINDING] : [];
      return { findings, sound: [], slight: [], undecided: [], unseen: [], timersDueIn: 0 };
    },
  };
  const tab = {
    ask: async (method, ...args) => answers[method]?.(...args) ?? null,
    requests: () => [],
    resize: async () => {},
    async enter(wanted) {
      emulation = wanted;
    },
  };
  const styles = { boundaries, queries, toggles: { hover: [], checked: [] }, themes: [] };
  const result = await new PageSearch(
    tab,
    { states: [STATE, ...states], boundaries: [], styles, loaded: { state: STATE, size: STATE.viewport } },
    { widths: [320, 1920], ignore: [], opens: 'all', open: [], triesTheme: () => true, timeout: 60_000 },
  ).run();
  return { ...result, samples };
}

test('the edges of a problem are exact, at a boundary or not, for a small share of the widths', async () => {
  const isBroken = ({ width }) => width <= 353 || (width >= 768 && width < 771);
  const { found, samples, unchecked } = await search(isBroken, { boundaries: [768] });
  assert.deepEqual(
    found.map(({ widths }) => widths),
    [
      [
        [320, 353],
        [768, 770],
      ],
    ],
  );
  assert.deepEqual([samples.length < 60, unchecked], [true, []]);
});

test('what only a short window has gets its height, and what every window has is told once', async () => {
  const heightsOf = async (isBroken) => (await search(isBroken)).found.map(({ view }) => view.height);
  assert.deepEqual(await heightsOf(({ height }) => height === 375), [375]);
  assert.deepEqual(await heightsOf(() => true), [null]);
});

test('a state is searched only if a rule for it applies to this page', async () => {
  const emulation = { pointer: 'coarse' };
  const states = [{ ...STATE, label: 'touch', emulation, changes: emulation }];
  const isBroken = ({ pointer }) => !!pointer;
  const queries = [{ text: '(pointer: coarse)', changes: 'layout' }];
  assert.equal((await search(isBroken, { states, queries })).found[0].view.state.label, 'touch');
  assert.deepEqual((await search(isBroken, { states })).samples.filter(isBroken), []);
});

test('a search that is cut short keeps what it has found, and claims no edge that it has not seen', async () => {
  const { found, unchecked } = await search(({ width }) => {
    if (width > 500) throw new SearchEnded('the page crashed');
    return true;
  });
  const [{ span }] = found;
  assert.deepEqual(
    [span.isOpenEnded, span.widths[0][1] <= 500, unchecked[0]],
    [true, true, 'the page crashed'],
  );
});
