import assert from 'node:assert/strict';
import { test } from 'node:test';
import { definitionOf, html, inEachBrowser, isGreen, style, when } from '../../support/pages.js';
import { becomesGreen, OFF, ON, troubleOf } from '../../support/styles.js';

const USE = when('(--a)');
const moduleScript = (text) => `<script type="module">${text}</script>`;
const importing = (name, url) => `import ${name} from '${url}' with { type: 'css' };`;

inEachBrowser('CSS module scripts', (context) => {
  test('of two that hold only definitions, the one that is adopted counts, at its own URL', async () => {
    const script = `${importing('off', '/off.css')} ${importing('on', '/on.css')}
      Object.assign(window, { on, off }); document.adoptedStyleSheets = [on];`;
    const { page, media } = await context.open({
      '/': html(moduleScript(script) + style(USE)),
      '/on.css': `\n${ON}`,
      '/off.css': OFF,
    });
    assert.equal(await isGreen(page), true);
    const report = await media.report();
    const { url, line } = definitionOf(report, '--a').location;
    assert.deepEqual([troubleOf(report), report.definitions.length], [['order-dependent'], 1]);
    assert.deepEqual([url, line], [context.site.url('/on.css'), 2]);
    await page.evaluate('document.adoptedStyleSheets.push(off)');
    await becomesGreen(page, false);
    await page.evaluate(`off.replaceSync('${ON}')`);
    assert.equal(await isGreen(page), true);
  });

  test('one from another origin works in a shadow tree, with its own rules', async () => {
    const body = `${ON} @media (--a) { :host { color: green } }`;
    context.cdn.serve({ '/a.css': { body, headers: { 'access-control-allow-origin': '*' } } });
    const script = `${importing('sheet', context.cdn.url('/a.css', 'localhost'))}
      t.attachShadow({ mode: 'closed' }).adoptedStyleSheets = [sheet];`;
    const { page } = await context.open(html(moduleScript(script)));
    assert.equal(await isGreen(page), true);
  });

  test("one counts that is loaded once the page's list of resources is full", async () => {
    const script = `performance.setResourceTimingBufferSize(0);
      document.adoptedStyleSheets = [(await import('/on.css', { with: { type: 'css' } })).default];`;
    const { page } = await context.open({ '/': html(moduleScript(script) + style(USE)), '/on.css': ON });
    await becomesGreen(page, true);
  });

  test('a constructed sheet that is empty is not taken for one', async () => {
    const script = `${importing('on', '/on.css')} document.adoptedStyleSheets = [new CSSStyleSheet()];`;
    const { page, media } = await context.open({
      '/': html(moduleScript(script) + style(USE)),
      '/on.css': ON,
    });
    assert.equal(await isGreen(page), false);
    assert.deepEqual(troubleOf(await media.report()), ['undefined']);
  });
});
