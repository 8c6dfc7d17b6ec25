import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { attach } from '../../../dist/puppeteer.js';
import { definitionOf, html, inEachBrowser, isGreen, link, style, when } from '../../support/pages.js';
import { becomesGreen, heldBack, OFF, ON, PROBE } from '../../support/styles.js';
import { eventually } from '../../support/wait.js';

const USE = when('(--a)');
const CONSTANTS = `<script>Object.assign(window, ${JSON.stringify({ ON, OFF, USE })}); const $ = (id) => document.getElementById(id);</script>`;
const named = (id, css) => `<style id="${id}">${css}</style>`;

inEachBrowser('changes to the sheets', (context) => {
  const { open } = context;

  /** Runs each step in the page, and expects `#t` to be green, or not, one microtask later. */
  async function follow(head, steps, files = {}) {
    const { page } = await open({ '/': html(PROBE + CONSTANTS + head), ...files });
    for (const [step, expected] of steps) {
      assert.equal(
        await page.evaluate(`(async () => { ${step}; await null; return green(); })()`),
        expected,
        step,
      );
    }
  }

  test('a style element can be added, reordered and removed', () =>
    follow(named('use', USE), [
      [`document.head.insertAdjacentHTML('beforeend', '${named('on', ON)}')`, true],
      [`document.head.insertAdjacentHTML('beforeend', '${named('off', OFF)}')`, false],
      ["document.head.append($('on'))", true],
      ["document.body.append($('use'))", true],
      ["$('on').remove()", false],
    ]));

  test('the text of a style element can be replaced, appended to and edited in place', () =>
    follow(named('a', OFF) + named('use', USE), [
      ["$('a').textContent = ON", true],
      ["$('a').append(OFF)", false],
      ["$('a').lastChild.data = ON", true],
      ["$('use').firstChild.appendData(OFF)", false],
      ["$('use').firstChild.data = USE", true],
    ]));

  test('a sheet can be disabled through its element, its object or its media', () =>
    follow(named('a', ON) + style(USE), [
      ["$('a').disabled = true", false],
      ["$('a').disabled = false", true],
      ["$('a').sheet.disabled = true", false],
      ["$('a').sheet.disabled = false", true],
      ["$('a').media = 'print'", false],
      ["$('a').media = '(--b)'; CSS.customMedia.set('--b', true)", true],
      ["CSS.customMedia.set('--b', false)", false],
      ["$('a').removeAttribute('media')", true],
    ]));

  test('insertRule and deleteRule bring and take uses, nested ones too', () =>
    follow(named('a', `${ON} @supports (color: red) {}`), [
      ["$('a').sheet.insertRule(USE, 1)", true],
      ["$('a').sheet.deleteRule(1)", false],
      ["$('a').sheet.cssRules[0].insertRule(USE)", true],
      ["CSS.customMedia.set('--a', false)", false],
      ["$('a').sheet.insertRule('#t { @media not (--a) { color: green } }')", true],
      ["$('a').sheet.removeRule(0)", false],
    ]));

  test('insertRule and deleteRule bring and take definitions', () =>
    follow(named('a', `@media screen { ${ON} } ${USE}`), [
      ["$('a').sheet.deleteRule(0)", false],
      ["$('a').sheet.insertRule('@media screen {' + ON + '}')", true],
      ["$('a').sheet.cssRules[0].media.mediaText = 'print'", false],
      ["$('a').sheet.cssRules[0].media.mediaText = 'screen'", true],
      ["$('a').sheet.deleteRule(0)", false],
      ["try { $('a').sheet.insertRule(ON) } catch {}", true],
    ]));

  test('a plain rule inserted into a new sheet hides none of its uses', () =>
    follow(style(ON), [
      [
        `document.head.insertAdjacentHTML('beforeend', '${named('a', USE)}');
         $('a').sheet.insertRule('@media (width > 0px) { b { top: 0 } }')`,
        true,
      ],
    ]));

  test('the page can set, extend and shorten a media list', () =>
    follow(named('a', `${ON} @custom-media --b false; ${when('print')}`), [
      ["window.list = $('a').sheet.cssRules[0].media; list.mediaText = '(--a)'", true],
      ["list.mediaText = '(--b)'", false],
      ["list.appendMedium('(--a)')", true],
      ["list.deleteMedium('(--a)')", false],
      ["CSS.customMedia.set('--b', true)", true],
      ["list.mediaText = 'print'; CSS.customMedia.delete('--b'); CSS.customMedia.set('--b', true)", false],
      ["$('a').sheet.cssRules[0].media = '(--a)'", true],
    ]));

  test('a query given to a rule of a sheet that is new, or not adopted yet, is compiled', () =>
    follow(style(ON), [
      [
        `window.sheet = new CSSStyleSheet(); sheet.replaceSync('${when('print')}');
         sheet.cssRules[0].media.mediaText = '(--a)'`,
        false,
      ],
      ['document.adoptedStyleSheets = [sheet]', true],
      ['document.adoptedStyleSheets = []', false],
      [
        `document.head.insertAdjacentHTML('beforeend', '${named('a', when('print'))}');
         $('a').sheet.cssRules[0].media.mediaText = '(--a)'`,
        true,
      ],
    ]));

  test('editing the condition around a definition moves the definition', () =>
    follow(named('a', `@media print { ${ON} } ${USE}`), [
      ["$('a').sheet.cssRules[0].media.mediaText = 'screen'", true],
      ["$('a').sheet.cssRules[0].media.mediaText = 'print'", false],
    ]));

  test('a link can be added, re-pointed, disabled, moved and removed', async () => {
    const { page } = await open({ '/': html(CONSTANTS + style(USE)), '/on.css': ON, '/off.css': OFF });
    const steps = [
      [`document.head.insertAdjacentHTML('beforeend', '${link('/on.css', 'id="a"')}')`, true],
      ["$('a').href = '/off.css'", false],
      ["$('a').href = '/on.css'", true],
      ["$('a').disabled = true", false],
      ["$('a').disabled = false", true],
      [`document.head.insertAdjacentHTML('beforeend', '${style(OFF)}')`, false],
      ["document.body.append($('a'))", true],
      ["$('a').rel = 'help'", false],
      ["$('a').rel = 'stylesheet'", true],
      ["$('a').remove()", false],
    ];
    for (const [step, expected] of steps) {
      await page.evaluate(step);
      await becomesGreen(page, expected);
    }
  });

  test('an import can be inserted and deleted', async () => {
    const { page } = await open({ '/': html(CONSTANTS + named('a', USE)), '/on.css': ON });
    await page.evaluate(`$('a').sheet.insertRule('@import "/on.css";')`);
    await becomesGreen(page);
    await page.evaluate("$('a').sheet.deleteRule(0)");
    await becomesGreen(page, false);
  });

  test('an inline sheet is right for the next script and the first frame', async () => {
    const body = `<p id="t">x</p><script>window.seen = [green()]; requestAnimationFrame(() => seen.push(green()));</script>`;
    const { page } = await open(html(PROBE + style(`${USE} ${ON}`), body));
    await eventually(() => page.evaluate('seen'), [true, true]);
  });

  test('an inline sheet is right while the rest of the document is still on its way', async () => {
    const rest = heldBack(
      '<p>end',
      'text/html',
      html(PROBE, `<p id="t">${'x '.repeat(1000)}</p>${style(ON + USE)}`),
    );
    context.site.serve({ '/': html('', '<iframe></iframe>'), '/slow': rest });
    const page = await context.newPage();
    await attach(page);
    await page.goto(context.site.url());
    await page.evaluate("frames[0].location = '/slow'");
    await eventually(
      () => page.evaluate('[frames[0].green(), frames[0].document.readyState]'),
      [true, 'loading'],
    );
    rest.release();
  });

  test('a slow sheet holds up no other', async () => {
    const slow = heldBack(OFF);
    const { page } = await open({ '/': html(style(USE)), '/slow.css': slow, '/on.css': ON });
    await page.evaluate(
      (markup) => document.head.insertAdjacentHTML('beforeend', markup),
      link('/on.css') + link('/slow.css'),
    );
    await becomesGreen(page);
    slow.release();
    await becomesGreen(page, false);
  });

  test('a document written anew starts afresh', async () => {
    const { page, media } = await open({
      '/': html(style(`${ON} @custom-media --old true;`)),
      '/on.css': ON,
    });
    await page.setContent(html(style(USE)));
    assert.equal(await isGreen(page), false);
    await page.evaluate(
      (markup) => {
        document.open();
        document.write(markup);
        document.close();
      },
      html(link('/on.css') + style(USE)),
    );
    await becomesGreen(page);
    assert.equal(definitionOf(await media.report(), '--old'), undefined);
  });

  test('attaching to a loaded page finds what its scripts have inserted, and detaching restores it', async () => {
    context.site.serve({
      '/': html(
        `${link('/on.css')}${CONSTANTS}${named('a', '')}<script>$('a').sheet.insertRule(USE)</script>`,
      ),
      '/on.css': ON,
    });
    const page = await context.newPage();
    await page.goto(context.site.url());
    const media = await attach(page);
    await becomesGreen(page);
    await media.detach();
    assert.equal(await page.evaluate("$('a').sheet.cssRules[0].conditionText"), '(--a)');
  });

  test('Emotion can use names in its insertRule mode', async () => {
    const emotion = new URL(
      '../../../node_modules/@emotion/css/dist/emotion-css.umd.min.js',
      import.meta.url,
    );
    const { page, media } = await open({
      '/': html(`${PROBE}${style(ON)}<script src="/emotion.js"></script>`),
      '/emotion.js': readFileSync(emotion),
    });
    const seen = await page.evaluate(() => {
      emotion.sheet.speedy(true);
      document.getElementById('t').className = emotion.css({ top: 0, '@media (--a)': { color: 'green' } });
      return { green: green(), text: emotion.sheet.tags[0].textContent };
    });
    assert.deepEqual(seen, { green: true, text: '' });
    await media.emulate({ '--a': false });
    assert.equal(await isGreen(page), false);
  });
});

inEachBrowser(
  'edits in the Styles pane',
  ({ open }) => {
    async function openEditor(files) {
      const opened = await open(files);
      const client = await opened.page.createCDPSession();
      const ids = [];
      client.on(
        'CSS.styleSheetAdded',
        ({ header }) => header.sourceURL.endsWith('.css') && ids.push(header.styleSheetId),
      );
      await client.send('DOM.enable');
      await client.send('CSS.enable');
      const setText = (text) => client.send('CSS.setStyleSheetText', { styleSheetId: ids[0], text });
      return { ...opened, client, setText, styleSheetId: ids[0] };
    }

    test('an edited query is compiled', async () => {
      const { page, media, client, styleSheetId } = await openEditor({
        '/': html(link('/a.css')),
        '/a.css': `${when('print')}\n${ON}`,
      });
      const range = { startLine: 0, startColumn: 7, endLine: 0, endColumn: 12 };
      await client.send('CSS.setMediaText', { styleSheetId, range, text: '(--a)' });
      const report = await media.report();
      assert.equal(await isGreen(page), true);
      assert.equal(definitionOf(report, '--a').uses.length, 1);
    });

    test('the rules of a rewritten sheet are compiled', async () => {
      const { page, media, setText } = await openEditor({
        '/': html(link('/a.css') + style(ON)),
        '/a.css': when('not (--a)'),
      });
      await setText(`b { top: 0 } ${USE}`);
      const report = await media.report();
      assert.equal(await isGreen(page), true);
      assert.deepEqual(
        definitionOf(report, '--a').uses.map(({ query }) => query),
        ['(--a)'],
      );
    });

    test('an edited definition counts once a client hands in the text', async () => {
      const { page, media, setText } = await openEditor({ '/': html(link('/a.css')), '/a.css': OFF + USE });
      await setText(ON + USE);
      await page.evaluate(
        (text) => window[Symbol.for('custom-media-devtools')].edit(document.styleSheets[0].href, text),
        ON + USE,
      );
      assert.equal(await isGreen(page), true);
      assert.equal(definitionOf(await media.report(), '--a').value, true);
    });
  },
  { browsers: ['chrome'] },
);
