import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { withEachDriver } from '../../support/drivers.js';
import { html, link, style } from '../../support/pages.js';
import { runs } from '../../support/random.js';
import { IMAGES, PICTURE } from '../../support/restoring.js';
import { eventually } from '../../support/wait.js';

const query = fc.constantFrom(
  '(max-width: 500px)',
  'screen and (min-width:30em)',
  'print, (orientation: portrait)',
  'not all and (prefers-color-scheme: dark)',
  '(400px < width <= 900px) and (resolution < 2dppx)',
  '(pointer: coarse), (width > 700px)',
  '(color)',
  '',
);
const emulation = fc.constantFrom(
  { width: 375 },
  { width: 1000, resolution: 2 },
  { 'prefers-color-scheme': 'dark', pointer: 'coarse' },
  { media: 'print', orientation: 'portrait' },
  { width: null, media: null },
);
const ACTIONS = [
  ...['addStyle', 'addLink', 'adopt', 'insertRule', 'deleteRule', 'setRuleMedia', 'setAttribute', 'toggle'],
  ...['addPicture', 'addHost', 'move', 'takeOut', 'saveClone', 'saveMarkup', 'saveRule', 'saveQuery'],
];
const change = (action) =>
  fc.record({ action, query, pick: fc.nat(50), place: fc.nat(50), probe: fc.nat(3) });
const steps = fc.array(
  fc.oneof(
    { weight: 10, arbitrary: change(fc.constantFrom(...ACTIONS)) },
    { weight: 3, arbitrary: change(fc.constant('putBack')) },
    { weight: 3, arbitrary: fc.record({ emulation }) },
    fc.constant({ reset: true }),
  ),
  { minLength: 10, maxLength: 30, size: 'max' },
);

/** Runs in the page. Gives it `change(step)`, `putBack(share)` and `describe()`. */
function install(picture) {
  const probes = '<p class="p0"></p><p class="p1"></p><p class="p2"></p><p class="p3"></p>';
  const main = document.querySelector('main');
  main.insertAdjacentHTML('beforeend', probes);
  const roots = [document];
  const saved = [];
  const choose = (list, number) => list[number % list.length];
  const all = (selector) => roots.flatMap((root) => [...root.querySelectorAll(selector)]);
  const sheets = () => roots.flatMap((root) => [...root.styleSheets, ...root.adoptedStyleSheets]);
  const rules = () => sheets().flatMap(({ cssRules }) => [...cssRules].filter(({ media }) => media));
  const create = (name, properties) => Object.assign(document.createElement(name), properties);
  let serial = 0;

  /** Which sheets there are must not depend on how fast each page loads them. */
  async function sheetsLoaded() {
    while (all('link').some(({ sheet }) => !sheet)) await new Promise((resolve) => setTimeout(resolve));
  }

  window.change = ({ action, query, pick, place, probe }) => {
    const root = choose(roots, place);
    const parent = root === document ? main : root;
    const rule = `@media ${query} { .p${probe} { order: ${++serial} } }`;
    const element = choose(all('style, link, picture'), pick);
    const sheet = choose(sheets(), pick);
    const mediaRule = choose(rules(), pick);
    const adopt = (text) => {
      const adopted = new CSSStyleSheet();
      adopted.replaceSync(text);
      root.adoptedStyleSheets = [...root.adoptedStyleSheets, adopted];
    };
    const addStyle = (textContent) => parent.append(create('style', { textContent }));
    const save = (value, put) => value && saved.push(() => put(value));
    const addRule = (text) => [adopt, addStyle, () => sheets().at(-1)?.insertRule(text)][probe % 3](text);
    const actions = {
      addStyle: () => addStyle(rule),
      addLink: () => parent.append(create('link', { rel: 'stylesheet', href: '/a.css', media: query })),
      adopt: () => adopt(rule),
      insertRule: () => sheet?.insertRule(rule),
      deleteRule: () => sheet?.cssRules.length && sheet.deleteRule(0),
      setRuleMedia: () => mediaRule && Reflect.set(mediaRule.media, 'mediaText', query),
      setAttribute: () => choose(all('style, source'), pick)?.setAttribute('media', query),
      toggle: () => sheet && !sheet.href && Reflect.set(sheet, 'disabled', !sheet.disabled),
      addPicture: () => parent.append(...create('div', { innerHTML: picture }).children),
      addHost() {
        roots.push(main.appendChild(create('div')).attachShadow({ mode: 'open' }));
        roots.at(-1).innerHTML = `<style>${rule}</style>${probes}${picture}`;
      },
      move: () => element && parent.append(element),
      takeOut() {
        element?.remove();
        save(element, (node) => parent.append(node));
      },
      saveClone: () => save(element?.cloneNode(true), (node) => parent.append(node)),
      saveMarkup: () =>
        save(element?.outerHTML, (innerHTML) => parent.append(...create('div', { innerHTML }).children)),
      saveRule: () => save(mediaRule?.cssText, addRule),
      saveQuery: () =>
        save(mediaRule?.conditionText, (text) => addRule(`@media ${text} { .p${probe} { z-index: 1 } }`)),
      putBack: () => saved.shift()?.(),
    };
    actions[action]();
    return sheetsLoaded();
  };

  window.putBack = (share) => {
    for (const put of saved.splice(0, Math.ceil(saved.length * share))) put();
    return sheetsLoaded();
  };

  window.describe = () => ({
    sheets: sheets().map(({ media, cssRules, disabled }) => [
      media.mediaText,
      disabled,
      ...[...cssRules].map(({ cssText }) => cssText),
    ]),
    // Markup shows what really stands in an attribute.
    elements: all('style, link, source, img').map((element) => element.cloneNode().outerHTML),
    styles: all('p').map(
      (element) => `${getComputedStyle(element).order} ${getComputedStyle(element).zIndex}`,
    ),
  });
}

withEachDriver(
  'random emulating, changing and cloning',
  (context) => {
    test('after reset, and after detach, the page is as it would have been without us', async () => {
      context.site.serve({
        ...IMAGES,
        '/a.css':
          '@media (max-width: 500px) { .p0 { order: -1 } } @media (min-width: 501px) { .p1 { order: -2 } }',
        '/': html(
          link('/a.css') + style('@media (width < 40em) { .p2 { order: -3 } }'),
          `<main>${PICTURE}</main><script>(${install})(${JSON.stringify(PICTURE)})</script>`,
        ),
      });
      const [plain, ours] = [await context.newPage(), await context.newPage()];
      const inBoth = (work) => Promise.all([plain, ours].map(work));
      const assertSame = async (share) => {
        await inBoth((page) => page.evaluate(`putBack(${share})`));
        await eventually(() => ours.evaluate('describe()'), await plain.evaluate('describe()'));
      };
      let changedRuns = 0;

      const property = fc.asyncProperty(emulation, steps, async (first, rest) => {
        const media = await context.attach(ours);
        await inBoth((page) => page.goto(context.site.url()));
        for (const step of [{ emulation: first }, ...rest]) {
          if (step.emulation) await media.emulate(step.emulation);
          else if (step.reset) await media.reset();
          else await inBoth((page) => page.evaluate(`change(${JSON.stringify(step)})`));
        }
        const [theirs, emulated] = await inBoth((page) => page.evaluate('JSON.stringify(describe())'));
        if (theirs !== emulated) changedRuns++;
        await media.reset();
        await assertSame(0.5);
        await media.emulate({ width: 375, ...first });
        await media.detach();
        await assertSame(1);
      });
      // Each attempt to shrink a failure would wait out its full time.
      await fc.assert(property, { ...runs(20), endOnFailure: true });
      assert.ok(changedRuns > 5);
    });
  },
  { inPlaywright: false },
);
