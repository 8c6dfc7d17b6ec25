import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { codesOf, html, inEachBrowser, link, style, when } from '../../support/pages.js';
import { heldBack, OFF, ON, PROBE } from '../../support/styles.js';
import { eventually } from '../../support/wait.js';

const INSIDE = `${style(when('(--a)'))}<p id="t">x</p>`;
const declarative = (mode, content, attributes = '') =>
  `<template shadowrootmode="${mode}" ${attributes}>${content}</template>`;

inEachBrowser('shadow trees and adopted sheets', (context) => {
  const { open } = context;

  for (const mode of ['open', 'closed']) {
    test(`a root attached as ${mode} is right before the next frame, and follows the document`, async () => {
      const { page } = await open(html(PROBE + style(ON), '<div></div>'));
      const seen = await page.evaluate(
        async (mode, markup, off) => {
          const root = document.querySelector('div').attachShadow({ mode });
          root.innerHTML = markup;
          await Promise.resolve();
          const first = green(root.getElementById('t'));
          document.querySelector('style').textContent = off;
          await Promise.resolve();
          return [first, green(root.getElementById('t'))];
        },
        mode,
        INSIDE,
        OFF,
      );
      assert.deepEqual(seen, [true, false]);
    });
  }

  test('open declarative roots are right for the next script, nested ones too', async () => {
    const body = `<div>${declarative('open', `${INSIDE}<span>${declarative('open', INSIDE)}</span>`)}</div>
      <script>
        const outer = document.querySelector('div').shadowRoot;
        window.seen = [outer, outer.querySelector('span').shadowRoot].map((root) => green(root.getElementById('t')));
      </script>`;
    const { page } = await open(html(PROBE + style(ON), body));
    assert.deepEqual(await page.evaluate('seen'), [true, true]);
  });

  test('a declarative root is found when it arrives later than its host', async () => {
    const rest = heldBack(
      `${declarative('open', INSIDE)}</div><p>end`,
      'text/html',
      html(PROBE + style(ON), `${'<b>x</b>'.repeat(200)}<div>`),
    );
    const { page } = await open({ '/': html('', '<iframe></iframe>'), '/slow': rest });
    await page.evaluate("frames[0].location = '/slow'");
    await eventually(() => page.evaluate("!!frames[0].document.querySelector('div')"), true);
    rest.release();
    await eventually(
      () => page.evaluate("frames[0].green(frames[0].document.querySelector('div').shadowRoot.lastChild)"),
      true,
    );
  });

  test('a closed declarative root is found', async () => {
    const content = `${style('@media (--a) { slot { color: green } }')}<slot></slot>`;
    const { page } = await open(
      html(PROBE + style(ON), `<div>${declarative('closed', content)}<b id="t">x</b></div>`),
    );
    await eventually(() => page.evaluate('green()'), true);
  });

  test('roots made by setHTMLUnsafe and by cloning are found', async () => {
    const { page } = await open(html(PROBE + style(ON), '<main></main>'));
    const seen = await page.evaluate(
      async (markup) => {
        const main = document.querySelector('main');
        main.setHTMLUnsafe(markup);
        await Promise.resolve();
        main.append(main.firstChild.cloneNode(true));
        await Promise.resolve();
        return [...main.querySelectorAll('div')].map((host) => green(host.shadowRoot.getElementById('t')));
      },
      `<section><div>${declarative('open', INSIDE, 'shadowrootclonable')}</div></section>`,
    );
    assert.deepEqual(seen, [true, true]);
  });

  test('a host that moves takes the definitions of its new surroundings', async () => {
    const body = `<div id="off">${declarative('open', style(OFF))}</div>`;
    const { page } = await open(html(PROBE + style(ON), body));
    const seen = await page.evaluate(async (markup) => {
      const host = document.createElement('div');
      const root = host.attachShadow({ mode: 'closed' });
      root.innerHTML = markup;
      const wrapper = document.createElement('section');
      wrapper.append(host);
      const seen = [];
      for (const parent of [document.body, document.getElementById('off').shadowRoot, document.body]) {
        await new Promise(requestAnimationFrame);
        parent.append(wrapper);
        await Promise.resolve();
        seen.push(green(root.getElementById('t')));
      }
      return seen;
    }, INSIDE);
    assert.deepEqual(seen, [true, false, true]);
  });

  test('a script value reaches a tree that was out of the page when it changed', async () => {
    const { page } = await open(html(PROBE, '<div></div>'));
    const seen = await page.evaluate(
      async (css) => {
        const host = document.querySelector('div');
        const root = host.attachShadow({ mode: 'open' });
        root.innerHTML = '<p id="t">x</p>';
        const sheet = new CSSStyleSheet();
        sheet.replaceSync(css);
        root.adoptedStyleSheets = [sheet];
        host.remove();
        await Promise.resolve();
        CSS.customMedia.set('--b', true);
        document.body.append(host);
        await Promise.resolve();
        return green(root.getElementById('t'));
      },
      `@custom-media --a (--b); ${when('(--a)')}`,
    );
    assert.equal(seen, true);
  });

  test('a constructed sheet is right as soon as it is adopted, replaced or dropped', async () => {
    const { page } = await open(html(PROBE + style(when('(--a)'))));
    const seen = await page.evaluate(
      async (on, off) => {
        const sheet = new CSSStyleSheet();
        sheet.replaceSync(on);
        const steps = [
          () => Reflect.set(document, 'adoptedStyleSheets', [sheet]),
          () => sheet.replaceSync(off),
          () => sheet.replace(on),
          () => document.adoptedStyleSheets.pop(),
          () => document.adoptedStyleSheets.push(sheet),
        ];
        const seen = [];
        for (const step of steps) {
          await step();
          seen.push(green());
        }
        return seen;
      },
      ON,
      OFF,
    );
    assert.deepEqual(seen, [true, false, true, false, true]);
  });

  test('adopted sheets come last, and a constructed sheet can have a media condition', async () => {
    const { page } = await open(html(PROBE + style(`${OFF} ${when('(--a)')}`)));
    const seen = await page.evaluate((on) => {
      const sheet = new CSSStyleSheet({ media: '(--b)' });
      sheet.replaceSync(on);
      document.adoptedStyleSheets = [sheet];
      const before = green();
      CSS.customMedia.set('--b', true);
      return [before, green()];
    }, ON);
    assert.deepEqual(seen, [false, true]);
  });

  test('a sheet shared by trees that disagree is reported, and goes to the tree that remains', async () => {
    const body = [ON, OFF].map((css) => `<div>${declarative('open', `${style(css)}<p id="t">x</p>`)}</div>`);
    const { page, media } = await open(html(PROBE, body.join('')));
    const colours = () =>
      page.$$eval('div', (all) => all.map((host) => green(host.shadowRoot.getElementById('t'))));
    await page.evaluate((css) => {
      const sheet = new CSSStyleSheet();
      sheet.replaceSync(css);
      for (const host of document.querySelectorAll('div')) host.shadowRoot.adoptedStyleSheets = [sheet];
    }, when('(--a)'));
    assert.deepEqual(await colours(), [true, true]);
    assert.ok(codesOf(await media.report()).includes('limit'));
    await page.$eval('div', (host) => host.remove());
    await eventually(colours, [false]);
  });

  test('300 roots that link one sheet all work, with few requests for its text', async () => {
    const host = `<div>${declarative('open', `${link('/a.css')}<p id="t">x</p>`)}</div>`;
    const { page } = await open({ '/': html(PROBE + style(ON), host.repeat(300)), '/a.css': when('(--a)') });
    const greens = await page.$$eval(
      'div',
      (all) => all.filter((each) => green(each.shadowRoot.lastChild)).length,
    );
    assert.equal(greens, 300);
    const fetches = context.site.requests.filter(({ headers }) => headers['sec-fetch-dest'] === 'empty');
    assert.ok(fetches.length < 30, `There were ${fetches.length}.`);
  });

  test('Lit components use the names of the document and their own, with one shared sheet', async () => {
    const contents = `
      import { LitElement, css, html } from 'lit';
      customElements.define('x-card', class extends LitElement {
        static styles = css\`@custom-media --own (--a) and (--count > 2); ${when('(--own)')}\`;
        render() { return html\`<p id="t">x</p>\`; }
      });`;
    const { outputFiles } = await build({
      stdin: { contents, resolveDir: fileURLToPath(new URL('.', import.meta.url)) },
      bundle: true,
      write: false,
    });
    const { page, media } = await open({
      '/': html(`${PROBE}${style(ON)}<script src="/card.js" defer></script>`, '<x-card></x-card>'.repeat(3)),
      '/card.js': outputFiles[0].text,
    });
    const colours = () =>
      page.$$eval('x-card', (all) => all.map((card) => green(card.shadowRoot.getElementById('t'))));
    assert.deepEqual(await colours(), [false, false, false]);
    await media.emulate({ '--count': 3 });
    await page.evaluate(() => document.body.appendChild(document.createElement('x-card')).updateComplete);
    assert.deepEqual(await colours(), [true, true, true, true]);
    const { definitions } = await media.report();
    assert.deepEqual(
      definitions.filter(({ name }) => name === '--own').map(({ scope }) => scope),
      ['<x-card>'],
    );
  });
});
