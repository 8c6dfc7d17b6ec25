import assert from 'node:assert/strict';
import { test } from 'node:test';
import axe from 'axe-core';
import { buildWithPostcss } from '../../support/builds.js';
import { HIDING_FIELDS, html, style, when } from '../../support/pages.js';
import { NAMES, withPane } from '../../support/pane.js';
import { withExtension } from '../../support/panel.js';
import { eventually } from '../../support/wait.js';

withPane('the pane, on every kind of rule', (context, { pane, select, visit, rules }) => {
  test('it goes by what a selector means, with escapes, scoping attributes and quirks mode', async () => {
    const mine = [
      '.Big',
      '#T',
      '.w-1\\.5',
      '.big[data-v-1]',
      'body > .big',
      ':not(.other)#t',
      'p:not(#other)',
    ];
    const others = ['.other', '#big', '.big[data-v-2]', '.big .w-1'];
    const css = [...mine, ...others].map((selector) => `@media (color) { ${selector} { top: 0 } }`);
    await visit(
      `${style(css.join(''))}<p id="t" class="big w-1.5" data-v-1>x`,
      undefined,
      ['#t'],
      'p#t.big.w-1.5',
    );
    await eventually(
      async () => (await rules()).map((rule) => rule.toLowerCase()),
      mine.map((selector) => `${selector.toLowerCase()} { top: 0px; }`),
    );
  });

  test('it shows the rules of a form whose fields have the names of its properties', async () => {
    const form = `<form id="order">${HIDING_FIELDS}</form>`;
    await visit(html(style('@media (color) { #order { top: 0 } }'), form), undefined, ['form'], 'form#order');
    await eventually(rules, ['#order { top: 0px; }']);
  });

  test('a long value leaves room for its reason', async () => {
    await visit(html(style(when('(--never-defined)'))));
    await eventually(() => pane.texts('.value'), ['?unknown']);
    const overflow = await pane.run(() => {
      const { scrollWidth, clientWidth } = document.querySelector('.value');
      return scrollWidth - clientWidth;
    });
    assert.equal(overflow, 0);
  });

  test('it follows a resize, and shows the widths at which a rule applies', async () => {
    await visit(html(style(NAMES + when('(--phone)'))));
    await eventually(() => pane.texts('.value, .range'), ['✕false', '< 480']);
    await context.page.setViewport({ width: 400, height: 600 });
    await eventually(() => pane.text('.value'), '✓true');
    await context.page.setViewport({ width: 800, height: 600 });
  });

  test('it covers nesting, layers, scopes, pseudo-elements, states and the media of a sheet', async () => {
    const css = `main { p { @media print { top: 1px } } @media print { & > #t { top: 2px } > div { top: 0 } } }
        @layer base { @media print { p::before, i { top: 3px } } }
        @media print { #t:hover:not(:focus) { top: 4px } #t:disabled { top: 0 } @supports (nonsense: 1) { p { top: 0 } } }
        @scope (main) { @media print { p { top: 5px } } } @scope (body) to (main) { @media print { p { top: 0 } } }`;
    await visit(
      html(`${style(css)}<style media="print">p { top: 6px }</style>`, '<main><p id="t">x</p></main>'),
    );
    await eventually(async () => (await rules()).map((text) => /top: (\d)/.exec(text)[1]).join(''), '123456');
    assert.equal((await rules())[2], '@layer base p::before, i { top: 3px; }');
    assert.equal((await rules())[0], 'main { & p { top: 1px; } }');
    await pane.click('.block .toggles button');
    await eventually(() => pane.texts('.chip code'), ['media: print']);
    await eventually(async () => new Set(await pane.texts('.block .value')), new Set(['✓true']));
  });

  test('a rule that nothing can make apply says so', async () => {
    await visit(html(style(when('(width < 10em) and (width > 20em)'))));
    await eventually(
      () =>
        pane.run(() =>
          ['ariaDisabled', 'title'].map((key) => document.querySelector('.block .toggles button')?.[key]),
        ),
      ['true', 'Nothing that can be emulated makes it apply'],
    );
  });

  test('it covers shadow trees: inner rules, the host, parts and slotted children', async () => {
    const inner = style(
      '@custom-media --own false; @media (--own) { :host(.on) p { top: 1px } :host { top: 2px } ::slotted(i) { top: 3px } }',
    );
    const card = `<x-card class="on"><template shadowrootmode="open">${inner}<p id="t" part="text">x</p><slot></slot></template><i>y</i></x-card>`;
    await visit(
      html(style('@media print { x-card::part(text) { top: 4px } p { top: 0 } }'), card),
      undefined,
      ['x-card', '#t'],
      'p#t',
    );
    await eventually(rules, ['x-card::part(text) { top: 4px; }', ':host(.on) p { top: 1px; }']);
    await select(['x-card'], 'x-card.on');
    await eventually(rules, [':host { top: 2px; }']);
    await select(['i'], 'i');
    await eventually(rules, ['::slotted(i) { top: 3px; }']);
  });

  test('it covers frames, each with its own names', async () => {
    const inner = html(style(`@custom-media --inner true; ${when('(--inner)')}`));
    context.cdn.serve({ '/': inner.replace('id="t"', 'id="t" class="far"') });
    const frames = `<iframe id="near" src="/inner"></iframe><iframe id="far" src="${context.cdn.url('/', 'other.example')}"></iframe>`;
    await visit({ '/': html('', frames), '/inner': inner }, undefined, ['#near', '#t'], 'p#t');
    await eventually(() => pane.texts('.block h2, .value'), ['@media (--inner)', '✓true']);
    if (context.name === 'firefox') {
      await pane.inspect(['#far', '#t']);
      return eventually(
        () => pane.text('main .state'),
        /Firefox gives extensions none from a frame of another origin/,
      );
    }
    for (let turn = 0; turn < 7; turn++) {
      await pane.inspect(['#far', '#t']);
      await eventually(
        () => pane.texts('.subject, .block h2, .value'),
        ['p#t.far', '@media (--inner)', '✓true'],
      );
      await pane.inspect(['#near']);
      await eventually(() => pane.text('.subject'), 'iframe#near');
    }
  });

  test('a compiled rule has its authored query and line, once however it was split', async () => {
    const app = `@custom-media --either (max-width: 600px), (min-width: 1000px);\n${when('(--either) and (min-height: 1px)')}`;
    await visit(await buildWithPostcss({ 'app.css': app }));
    await eventually(
      () => pane.texts('.block h2, .block .source, .block pre'),
      ['@media (--either) and (min-height: 1px)', 'app.css :2', '#t { color: green; }'],
    );
  });

  test('axe-core finds no violation in either theme', async () => {
    await visit(html(style(`${NAMES} ${when('(--rest)')} ${when('(color)')} ${when('print')}`)));
    await pane.click('.block .toggles button');
    await pane.evaluate(`(function () { ${axe.source} }).call(window)`);
    for (const theme of ['dark', 'light']) {
      await pane.setTheme(theme);
      await eventually(
        () => pane.run(() => [document.documentElement.dataset.theme, document.getAnimations().length]),
        [theme, 0],
      );
      assert.deepEqual(
        await pane.run(async () =>
          (await window.axe.run()).violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        ),
        [],
      );
    }
  });

  test('it shares one emulation with the panel, and asks the page nothing while it is hidden', async () => {
    const { page } = context;
    await visit(html(style(NAMES + when('(--phone)'))));
    await page.evaluate(() => {
      const { inspector } = window[Symbol.for('custom-media-devtools')];
      window.calls = { reportOn: 0, snapshot: 0 };
      for (const name of Object.keys(calls)) {
        const original = inspector[name].bind(inspector);
        inspector[name] = (argument) => ++calls[name] && original(argument);
      }
    });
    await pane.click('.block .toggles button');
    await eventually(() => page.evaluate('calls.reportOn > 0'), true);
    await pane.showPanel();
    await eventually(() => pane.texts('.chip code'), ['width: 479']);
    // The panel's own questions serve as a clock.
    const afterSnapshots = async (count) => {
      await eventually(() => page.evaluate(`calls.snapshot >= ${count}`), true);
      return page.evaluate('calls');
    };
    const hidden = await afterSnapshots(3);
    assert.equal((await afterSnapshots(hidden.snapshot + 7)).reportOn, hidden.reportOn);
    await pane.force('--calm', true);
    await pane.showPane();
    await eventually(() => pane.texts('.chip code'), ['width: 479', '--calm: true']);
  });

  test('the label goes when DevTools closes', async () => {
    const hasLabel = () => context.page.evaluate(() => !!document.querySelector('custom-media-label'));
    await pane.showPanel();
    await pane.click('[name=label]');
    await eventually(hasLabel, true);
    await pane.close();
    pane.close = undefined;
    await eventually(hasLabel, false);
  });
});

withExtension('a pane that is first shown after a change of theme', (context) => {
  test('has the new theme, and the panel goes on following too', async () => {
    const { panel } = context;
    const theme = () => panel.run(() => document.documentElement.dataset.theme);
    await context.visit(html(''));
    await panel.setTheme('dark');
    await eventually(theme, 'dark');
    await panel.showPane();
    await eventually(theme, 'dark');
    await panel.setTheme('light');
    await eventually(theme, 'light');
    await panel.showPanel();
    await eventually(theme, 'light');
  });
});
