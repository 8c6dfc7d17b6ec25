import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { attach } from '../../../dist/puppeteer.js';
import { HIDING_FIELDS, html, inEachBrowser, isGreen, link, style, when } from '../../support/pages.js';
import { becomesGreen, ON, PROBE, troubleOf } from '../../support/styles.js';
import { eventually } from '../../support/wait.js';

const RUNTIME = readFileSync(new URL('../../../dist/runtime.js', import.meta.url));
const PLAIN = `@media (min-width: 1px) and (unknown_thing), PRINT { a { --x: 1 } } @media (scripting) { b { top: 0 } }`;

/** Calls each function that the evaluator wraps, rightly and wrongly, and notes all that a page could see. */
async function exercise() {
  const { sheet } = document.querySelector('style');
  const group = sheet.cssRules[0];
  const made = new CSSStyleSheet();
  let conversions = 0;
  const counted = (text) => ({ toString: () => ++conversions && text });
  const calls = [
    () => sheet.insertRule('i { top: 0 }', 1),
    () => sheet.insertRule('@media (--a) {}', 2),
    () => sheet.insertRule(counted('@media (width > 0px) {}')),
    () => sheet.insertRule('@media (--a) {}', 99),
    () => sheet.insertRule('@custom-media --z true;'),
    () => sheet.insertRule('@import "x.css";', 2),
    () => sheet.insertRule(),
    () => sheet.insertRule(Symbol()),
    () => sheet.insertRule.call({}, '@media (--a) {}'),
    () => sheet.insertRule.call(null, '@media (color) {}'),
    () => group.insertRule('}'),
    () => sheet.deleteRule(counted('3')),
    () => sheet.deleteRule(99),
    () => sheet.deleteRule(),
    () => sheet.deleteRule(Symbol()),
    () => sheet.removeRule(),
    () => sheet.replaceSync('a {}'),
    () => sheet.replace('a {}'),
    () => made.replaceSync(counted('a {}')),
    () => made.replaceSync(),
    () => made.replace(counted('b {}')).then((result) => result === made),
    () => made.replace(),
    () => made.replace.call({}, ''),
    () => group.media.deleteMedium('tv'),
    () => group.media.appendMedium.call({}, 'tv'),
    () => Reflect.set(document, 'adoptedStyleSheets', [sheet]),
    () => Reflect.set(document, 'adoptedStyleSheets', 1),
    () => document.adoptedStyleSheets === Reflect.get(document, 'adoptedStyleSheets'),
    () => document.createElement('img').attachShadow({ mode: 'open' }),
    () => [document.body.attachShadow({ mode: 'closed' }).mode, document.body.shadowRoot],
    () => matchMedia(),
    () => matchMedia(counted('(width > 0px)')).matches,
    () => matchMedia.call({}, '(--a)'),
    () => new matchMedia('all'),
    () =>
      ['(scripting)', 'a_b', 'all and'].map((query) => [
        matchMedia(query).media,
        Object.getPrototypeOf(matchMedia(query)) === MediaQueryList.prototype,
      ]),
    () =>
      [matchMedia, sheet.insertRule, made.replace, Element.prototype.attachShadow].map((each) => [
        each.name,
        each.length,
        /native code/.test(each),
      ]),
    () => Object.entries(Object.getOwnPropertyDescriptor(CSSStyleSheet.prototype, 'insertRule')).slice(1),
    () => [...sheet.cssRules].map((rule) => rule.cssText),
    () => Object.keys(window).filter((name) => /custom|media/i.test(name)),
    () => conversions,
  ];
  const results = [];
  for (const call of calls) {
    try {
      results.push(`${call} gives ${JSON.stringify(await call())}`);
    } catch (error) {
      results.push(`${call} throws ${error.name}: ${error.message}`);
    }
  }
  return results;
}

inEachBrowser('a page that runs the evaluator', (context) => {
  const { open } = context;

  test('gets the native results and exceptions from every wrapped function', async () => {
    const { page, media } = await open(html(style(PLAIN + ON)));
    const withEvaluator = await page.evaluate(exercise);
    assert.ok(!troubleOf(await media.report()).includes('evaluator-error'));
    const bare = await context.newPage();
    await bare.goto(context.site.url());
    assert.deepEqual(withEvaluator, await bare.evaluate(exercise));
  });

  test('keeps its markup and its plain queries as they were', async () => {
    const body = '<picture><source media="(width > 1px)"><img sizes="(width > 1px) 1px, 2px"></picture>';
    const read = () => [
      document.documentElement.outerHTML,
      [...document.styleSheets[0].cssRules].slice(0, 2).map((rule) => rule.cssText),
    ];
    const { page } = await open(html(style(PLAIN + ON + when('(--a)')), body));
    const bare = await context.newPage();
    await bare.goto(context.site.url());
    assert.deepEqual(await page.evaluate(read), await bare.evaluate(read));
  });

  test('may replace the functions that the evaluator needs, as test libraries do', async () => {
    const replace = `<script>for (const name of ['fetch', 'setTimeout', 'queueMicrotask', 'MutationObserver', 'matchMedia']) {
      window[name] = () => { throw new Error(name); };
    }</script>`;
    const { page } = await open({ '/': html(replace + link('/a.css')), '/a.css': ON + when('(--a)') });
    assert.equal(await isGreen(page), true);
  });

  for (const [title, script] of [
    ['gets a turn to show a change before the panel is told of it', ''],
    ['is described to the panel even if it gets no frames', 'window.requestAnimationFrame = () => 0'],
  ]) {
    test(title, async () => {
      const page = await context.newPage();
      await page.evaluateOnNewDocument(script);
      const media = await attach(page);
      context.site.serve({ '/': html(style(`@custom-media --a (--n: 1);${when('(--a)')}`)) });
      await page.goto(context.site.url());
      await media.report();
      const order = await page.evaluate(async () => {
        const { inspector } = window[Symbol.for('custom-media-devtools')];
        const ask = (stamp) => inspector.snapshot({ stamp, selected: null, query: '', wait: !!stamp });
        const answer = ask((await ask(null)).stamp);
        const events = [];
        setTimeout(() => events.push('turn'));
        CSS.customMedia.set('--n', 1);
        events.push((await answer).values[0]);
        return events;
      });
      assert.deepEqual(order, ['turn', true]);
    });
  }

  test('may have elements named like the members of a document or a form', async () => {
    const names = ['styleSheets', 'host', 'nodeType', 'querySelectorAll', 'shadowRoot', 'localName'];
    const form = `<form>${names.map((name) => `<input name="${name}">`).join('')}</form>`;
    const { page, media } = await open(html('', `<p id="t">x</p><img name="host">`));
    await page.evaluate(
      (markup) => document.body.insertAdjacentHTML('beforeend', markup),
      form + style(ON + when('(--a)')),
    );
    await becomesGreen(page);
    assert.deepEqual(troubleOf(await media.report()), []);
  });

  test("may insert a shadow root inside a form whose fields hide the form's properties", async () => {
    const { page } = await open(html(style(ON), `<form>${HIDING_FIELDS}</form>`));
    await page.evaluate(
      (markup) => {
        const form = document.forms[0].cloneNode(true);
        const host = document.createElement('div');
        host.setHTMLUnsafe(`<p><template shadowrootmode="open">${markup}</template></p>`);
        form.appendChild(host);
        document.body.append(form);
        window.inner = host.firstChild.shadowRoot.lastChild;
      },
      `${style(when('(--a)'))}<b id="t">x</b>`,
    );
    await eventually(() => page.evaluate(() => getComputedStyle(window.inner).color), 'rgb(0, 128, 0)');
  });

  test('may ship the runtime script alone, twice, and still be attached to', async () => {
    const tag = '<script src="/runtime.js"></script>';
    context.site.serve({
      '/': html(
        `${PROBE}${tag}<script>window.first = CSS.customMedia.set('--n', 1)</script>${link('/a.css')}${tag}`,
      ),
      '/runtime.js': RUNTIME,
      '/a.css': ON + when('(--a) and (--n: 1)'),
    });
    const page = await context.newPage();
    await page.goto(context.site.url());
    await becomesGreen(page);
    assert.equal(await page.evaluate('first === CSS.customMedia'), true);

    const media = await attach(page);
    await media.emulate({ '--n': 2 });
    assert.equal(await isGreen(page), false);
    assert.equal((await media.report()).definitions.length, 2);
    await media.detach();
    assert.equal(await isGreen(page), true);
  });
});
