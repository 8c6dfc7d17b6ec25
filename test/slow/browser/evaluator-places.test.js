import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inflateSync } from 'node:zlib';
import { definitionOf, html, inEachBrowser, isGreen, link, style, when } from '../../support/pages.js';
import { becomesGreen, OFF, ON, resize, troubleOf } from '../../support/styles.js';
import { eventually } from '../../support/wait.js';

const WIDE = '@custom-media --wide (width > 600px);';
const IMAGE = '<svg xmlns="http://www.w3.org/2000/svg" width="10" height="10"/>';

/** The colours that a PDF fills with, as `r g b` from 0 to 1. */
function fillsOf(pdf) {
  const streams = Buffer.from(pdf)
    .toString('latin1')
    .matchAll(/stream\r?\n(.*?)endstream/gs);
  const contents = [...streams].map(([, bytes]) => {
    try {
      return inflateSync(Buffer.from(bytes, 'latin1')).toString('latin1');
    } catch {
      return bytes;
    }
  });
  return [...contents.join('\n').matchAll(/([\d.]+ [\d.]+ [\d.]+) (?:rg|scn?)\b/g)].map(([, fill]) => fill);
}

inEachBrowser('the places where CSS lives', (context) => {
  const { open } = context;

  test('a definition and its use can be at either end of a chain of imports', async () => {
    const { page, media } = await open({
      '/': html(link('/css/a.css') + style('@import "/css/use.css";')),
      '/css/a.css': '@import url(deep/b.css);',
      '/css/deep/b.css': '@import "../c.css";',
      '/css/c.css': `\n${ON}`,
      '/css/use.css': when('(--a)'),
    });
    assert.equal(await isGreen(page), true);
    assert.deepEqual(definitionOf(await media.report(), '--a').location, {
      url: context.site.url('/css/c.css'),
      line: 2,
      column: 1,
      endLine: 2,
      endColumn: ON.length + 1,
    });
  });

  test("an import's condition can use a name, and governs both its rules and its definitions", async () => {
    const files = {
      '/': html(style(`@import "/a.css" (--wide); ${WIDE} ${when('(--a)')}`), '<p id="t">x<p id="u">x'),
      '/a.css': `${ON} #u { color: green }`,
    };
    const { page } = await open(files, { width: 700 });
    assert.deepEqual([await isGreen(page), await isGreen(page, '#u')], [true, true]);
    await resize(page, 500);
    assert.deepEqual([await isGreen(page), await isGreen(page, '#u')], [false, false]);
  });

  test('an import counts only if its supports() holds', async () => {
    const { page } = await open({
      '/': html(
        style(`@import "/on.css" supports(display: grid); @import "/off.css" supports(display: no-such);
          ${when('(--a)')}`),
      ),
      '/on.css': ON,
      '/off.css': OFF,
    });
    assert.equal(await isGreen(page), true);
  });

  test('definitions imported into layers rank by the order of the layers', async () => {
    const { page } = await open({
      '/': html(
        style(`@layer weak, strong; @import "/on.css" layer(strong); @import "/off.css" layer(weak);
          ${when('(--a)')}`),
      ),
      '/on.css': ON,
      '/off.css': OFF,
    });
    assert.equal(await isGreen(page), true);
  });

  test('a ring of imports is followed once', async () => {
    const { page, media } = await open({
      '/': html(link('/a.css')),
      '/a.css': `@import "b.css"; ${ON}`,
      '/b.css': `@import "a.css"; @import "b.css"; ${OFF} ${when('(--a)')}`,
    });
    const report = await media.report();
    assert.equal(await isGreen(page), true);
    assert.deepEqual(
      report.definitions.map(({ status }) => status),
      ['overridden', 'active'],
    );
  });

  test('a missing import spares the rest of its sheet', async () => {
    const { page } = await open({
      '/': html(link('/a.css')),
      '/a.css': `@import "gone.css"; @import "b.css"; ${when('(--a)')}`,
      '/b.css': ON,
    });
    assert.equal(await isGreen(page), true);
  });

  test('an import resolves against the address that its sheet was redirected to', async () => {
    const { page } = await open({
      '/': html(link('/a.css') + style(when('(--a)'))),
      '/a.css': { status: 302, headers: { location: '/v2/a.css' } },
      '/v2/a.css': '@import "b.css";',
      '/v2/b.css': ON,
    });
    assert.equal(await isGreen(page), true);
  });

  test('media attributes of link and style follow the viewport, and keep their text', async () => {
    const head = `${style(WIDE)}${link('/a.css', 'media="(--wide)"')}<style media="not (--wide)">#u { color: green }</style>`;
    const { page } = await open(
      { '/': html(head, '<p id="t">x<p id="u">x'), '/a.css': '#t { color: green }' },
      { width: 700 },
    );
    assert.deepEqual([await isGreen(page), await isGreen(page, '#u')], [true, false]);
    await resize(page, 500);
    assert.deepEqual([await isGreen(page), await isGreen(page, '#u')], [false, true]);
    assert.deepEqual(await page.$$eval('[media]', (all) => all.map((each) => each.getAttribute('media'))), [
      '(--wide)',
      'not (--wide)',
    ]);
  });

  test('a picture chooses its source by a name, and gets its attribute back on detach', async () => {
    const body = '<picture><source media="(--wide)" srcset="/wide.svg"><img src="/narrow.svg"></picture>';
    const { page, media } = await open(
      { '/': html(style(WIDE), body), '/wide.svg': IMAGE, '/narrow.svg': IMAGE },
      { width: 700 },
    );
    const source = () => page.$eval('img', (image) => image.currentSrc);
    await eventually(source, /wide\.svg/);
    await media.emulate({ '--wide': false });
    await eventually(source, /narrow\.svg/);
    await media.detach();
    assert.equal(await page.$eval('source', (element) => element.media), '(--wide)');
  });

  test('the sizes of an image can use names', async () => {
    const body =
      '<img srcset="/a.svg 10w" sizes="(--wide) and (color) 300px, not (--wide) calc(50px + 50px), 20px">';
    const { page } = await open({ '/': html(style(WIDE), body), '/a.svg': IMAGE }, { width: 700 });
    const width = () => page.$eval('img', (image) => image.width);
    await eventually(width, 300);
    await page.evaluate(() => CSS.customMedia.set('--wide', false));
    await eventually(width, 100);
  });

  test('a style element in inline SVG defines and uses names', async () => {
    const { page } = await open(html('', `<svg><style>${ON} ${when('(--a)')}</style><g id="t"/></svg>`));
    assert.equal(await isGreen(page), true);
  });

  test('an SVG document has custom media too', async () => {
    const body = `<svg xmlns="http://www.w3.org/2000/svg"><style><![CDATA[${ON} ${when('(--a)')}]]></style><g id="t"/></svg>`;
    const { page, media } = await open({ '/': { body, headers: { 'content-type': 'image/svg+xml' } } });
    assert.equal(await isGreen(page), true);
    assert.deepEqual(troubleOf(await media.report()), []);
  });

  test('data: sheets define and use names', async () => {
    const data = (css) => link(`data:text/css,${encodeURIComponent(css)}`);
    const { page, media } = await open(html(data(ON) + data(when('(--a)'))));
    assert.equal(await isGreen(page), true);
    assert.deepEqual(troubleOf(await media.report()), []);
  });

  test('a blob: sheet defines and uses names, even if its URL is revoked once it has loaded', async () => {
    const { page } = await open(html(''));
    await page.evaluate(
      (css) => {
        const href = URL.createObjectURL(new Blob([css], { type: 'text/css' }));
        const onload = () => URL.revokeObjectURL(href);
        document.head.append(
          Object.assign(document.createElement('link'), { rel: 'stylesheet', href, onload }),
        );
      },
      `${ON} ${when('(--a)')}`,
    );
    await becomesGreen(page);
  });

  test('a use is found in nested rules, layers, containers and scopes', async () => {
    const ids = ['nested', 'layer', 'supports', 'scope', 'media', 'container'];
    const rule = (id) => `@media (--a) { #${id} { color: green } }`;
    const css = `${ON} #nested { @media (--a) { color: green } } @layer x { ${rule('layer')} }
      @supports (color: red) { ${rule('supports')} } @scope (body) { ${rule('scope')} }
      @media (--a) { ${rule('media')} } body { container-type: inline-size }
      @container (width > 0px) { ${rule('container')} }`;
    const { page } = await open(html(style(css), ids.map((id) => `<p id="${id}">x</p>`).join('')));
    for (const id of ids) assert.equal(await isGreen(page, `#${id}`), true, id);
  });

  test('an alternative sheet defines nothing until it is switched on', async () => {
    const alternative = '<link rel="alternate stylesheet" title="other" href="/a.css">';
    const { page } = await open({ '/': html(style(`${OFF} ${when('(--a)')}`) + alternative), '/a.css': ON });
    assert.equal(await isGreen(page), false);
    await page.$eval('link', (element) => {
      element.disabled = true;
      element.disabled = false;
    });
    await becomesGreen(page);
  });

  test('same-origin, cross-origin and srcdoc frames each have their own names and share the emulation', async () => {
    const inner = html(
      style(`${ON} ${when('(--a) and (light-level: dim) and (not (--b))')} @custom-media --b false;`),
    );
    context.cdn.serve({ '/': inner });
    const frames = `<p id="t">x</p><iframe src="/inner"></iframe><iframe src="${context.cdn.url('/', 'other.example')}"></iframe>
      <iframe srcdoc='${inner}'></iframe>`;
    const { page, media } = await open({
      '/': html(style(`@custom-media --b true; ${when('(--a)')}`), frames),
      '/inner': inner,
    });
    const colours = () => Promise.all(page.frames().map((frame) => isGreen(frame)));
    assert.deepEqual(await colours(), [false, false, false, false]);
    await media.emulate({ 'light-level': 'dim' });
    assert.deepEqual(await colours(), [false, true, true, true]);
    const report = await media.report();
    assert.deepEqual(
      report.frames.map((frame) => definitionOf(frame, '--a').value),
      [true, true, true],
    );
  });

  test('a frame that a script fills has custom media', async () => {
    const { page } = await open(html('', '<iframe></iframe>'));
    await page.evaluate(
      (markup) => {
        document.querySelector('iframe').contentDocument.body.innerHTML = markup;
      },
      `${style(`${ON} ${when('(--a)')}`)}<p id="t">x</p>`,
    );
    await becomesGreen(page.frames()[1]);
  });

  test('a PDF gets the rules for print, and the screen keeps its own', async () => {
    const { page } = await open(
      html(
        style(`@custom-media --paper print; @custom-media --a false; @media print { ${ON} }
          div { height: 20px; print-color-adjust: exact } p { color: black }
          @media (--paper) { #one { background: rgb(255 0 0) } }
          @media (--a) and (--paper) { #two { background: rgb(255 0 255) } }
          @media not (--paper) { #three { background: rgb(0 0 255) } #t { color: green } }`),
        '<div id="one"></div><div id="two"></div><div id="three"></div><p id="t">x</p>',
      ),
    );
    const fills = fillsOf(await page.pdf({ printBackground: true }));
    assert.deepEqual(
      ['1 0 0', '1 0 1', '0 0 1'].map((fill) => fills.includes(fill)),
      [true, true, false],
    );
    await becomesGreen(page);
  });
});

inEachBrowser(
  'the print media type',
  ({ open }) => {
    test('a query too large to expand still follows the type', async () => {
      const terms = Array.from({ length: 400 }, (_, index) => `(width: ${index}.5px)`).join(' or ');
      const css = `@custom-media --odd ${terms}; @custom-media --a (--odd), print; ${when('(--a)')}`;
      const { page } = await open(html(style(css)));
      assert.equal(await isGreen(page), false);
      await page.emulateMediaType('print');
      assert.equal(await isGreen(page), true);
    });
  },
  { browsers: ['chrome'] },
);
