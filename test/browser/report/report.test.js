import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { EMULABLE_NAMES } from '../../../src/features/table.ts';
import { definitionOf, html, inEachBrowser, link, style, when } from '../../support/pages.js';

const published = (path) => readFileSync(new URL(`../../../node_modules/${path}`, import.meta.url));
const pick = (object, ...keys) => keys.map((key) => object[key]);

inEachBrowser('the report', (context) => {
  test('every field of a page with one definition and one use is filled in', async () => {
    const { media } = await context.open({
      '/': html(link('/a.css') + style(`\n  ${when('(--wide) and (color)')}`)),
      '/a.css': '/* Größe */\r\n  @custom-media --wide (width > 700px);',
    });
    const {
      problems,
      environment,
      definitions: [{ id, ...definition }, ...others],
      ...rest
    } = await media.report();
    assert.deepEqual(rest, {
      version: 1,
      url: context.site.url(),
      queries: [],
      frames: [],
    });
    assert.deepEqual(pick(environment, 'light-level', 'inverted-colors', 'width', 'height', 'scripting'), [
      'normal',
      'none',
      800,
      600,
      'enabled',
    ]);
    assert.deepEqual(Object.keys(environment), EMULABLE_NAMES);
    const use = {
      url: context.site.url(),
      sheet: '<style #1>',
      styleIndex: 0,
      line: 2,
      column: 3,
      endLine: 2,
      endColumn: 30,
    };
    assert.deepEqual(definition, {
      name: '--wide',
      origin: 'css',
      status: 'active',
      query: '(width > 700px)',
      resolved: '(width > 700px)',
      value: true,
      emulated: false,
      location: { url: context.site.url('/a.css'), line: 2, column: 3, endLine: 2, endColumn: 40 },
      uses: [{ query: '(--wide) and (color)', kind: 'rule', location: use }],
      scope: null,
      dependencies: [],
    });
    assert.deepEqual([typeof id, others], ['string', []]);
    assert.deepEqual(
      problems.map((each) => pick(each, 'code', 'severity', 'names', 'location', 'rules')),
      [['needs-evaluator', 'info', [], null, 1]],
    );
  });

  test('each status comes with its resolved query and its value', async () => {
    const { media } = await context.open(
      html(
        style(`@custom-media --a (width > 1px); @custom-media --a (width < 1px);
          @custom-media --b not (--a);
          @media print { @custom-media --c (color); }
          @custom-media --d (--d);
          @custom-media e (color);`),
      ),
    );
    const { definitions } = await media.report();
    assert.deepEqual(
      definitions.map((each) => pick(each, 'name', 'status', 'resolved', 'value', 'dependencies')),
      [
        ['--a', 'overridden', '(width > 1px)', true, []],
        ['--a', 'active', '(width < 1px)', false, []],
        ['--b', 'active', 'not (width < 1px)', true, ['--a']],
        ['--c', 'inactive', null, null, []],
        ['--d', 'cyclic', null, null, ['--d']],
        ['e', 'invalid', null, null, []],
      ],
    );
    assert.equal(new Set(definitions.map(({ id }) => id)).size, 6);
  });

  test('values and conditions follow the viewport, and ids stay', async () => {
    const { page, media } = await context.open(
      html(style('@custom-media --a (width > 700px); @media (width < 700px) { @custom-media --b true; }')),
    );
    const before = (await media.report()).definitions;
    await page.setViewport({ width: 500, height: 600 });
    const after = (await media.report()).definitions;
    assert.deepEqual(
      before.map((each) => pick(each, 'status', 'value')),
      [
        ['active', true],
        ['inactive', null],
      ],
    );
    assert.deepEqual(
      after.map((each) => pick(each, 'status', 'value')),
      [
        ['active', false],
        ['active', true],
      ],
    );
    assert.deepEqual(
      after.map(({ id }) => id),
      before.map(({ id }) => id),
    );
  });

  test('script values of each type are listed, and override CSS', async () => {
    const script = `CSS.customMedia.set('--on', true).set('--count', 3).set('--theme', 'dark').set('--list', matchMedia('(min-width: 1px)'))`;
    const { media } = await context.open(
      html(`${style('@custom-media --on false;')}<script>${script}</script>`),
    );
    const { definitions } = await media.report();
    assert.deepEqual(
      definitions.map((each) => pick(each, 'name', 'origin', 'status', 'query', 'value')),
      [
        ['--on', 'css', 'overridden', 'false', false],
        ['--on', 'script', 'active', 'true', true],
        ['--count', 'script', 'active', '3', 3],
        ['--theme', 'script', 'active', '"dark"', 'dark'],
        ['--list', 'script', 'active', '(min-width: 1px)', true],
      ],
    );
  });

  test("an emulated name keeps its query and the page's own value beside the emulated one", async () => {
    const { media } = await context.open(
      html(`${style('@custom-media --a (width < 1px);')}<script>CSS.customMedia.set('--n', 1)</script>`),
      {
        emulate: { '--a': true, '--n': 5, '--new': 'x', 'light-level': 'washed' },
      },
    );
    const { definitions, environment } = await media.report();
    assert.deepEqual(
      definitions.map((each) => pick(each, 'name', 'origin', 'query', 'value', 'emulated', 'pageValue')),
      [
        ['--a', 'css', '(width < 1px)', true, true, false],
        ['--n', 'script', '1', 5, true, 1],
        ['--new', 'emulation', '"x"', 'x', true, null],
      ],
    );
    assert.deepEqual(pick(environment, 'light-level', 'inverted-colors'), ['washed', 'none']);
  });

  test('uses of every kind are listed, each rule at its own line', async () => {
    const { page, media } = await context.open({
      '/': html(
        `${style(`@import "/b.css" (--a);\n@custom-media --a true;\n${when('(--a)')}\n${when('(--a)')}`)}${link('/b.css', 'media="(--a)"')}`,
        '<picture><source media="(--a)" srcset="data:,"><img></picture><script>window.list = matchMedia("not (--a)")</script>',
      ),
      '/b.css': 'p { margin: 0 }',
    });
    await page.evaluate(() => document.styleSheets[0].insertRule('@media (--a) or (color) {}', 1));
    const { uses } = definitionOf(await media.report(), '--a');
    assert.deepEqual(
      uses.map(({ kind, query, location }) => [kind, query, location?.line]),
      [
        ['import', '(--a)', 1],
        ['rule', '(--a) or (color)', undefined],
        ['rule', '(--a)', 3],
        ['rule', '(--a)', 4],
        ['sheet', '(--a)', 1],
        ['attribute', '(--a)', undefined],
        ['script', 'not (--a)', undefined],
      ],
    );
  });

  test("a component's definition is listed once, with its host as its scope", async () => {
    const card = `<x-card><template shadowrootmode="open">${style(`@custom-media --a false; ${when('(--a)')}`)}</template></x-card>`;
    const { media } = await context.open(html(style('@custom-media --a true;'), card.repeat(3)));
    const { definitions } = await media.report();
    assert.deepEqual(
      definitions.map(({ scope, value, location }) => [scope, value, location.sheet]),
      [
        [null, true, '<style #1>'],
        ['<x-card>', false, '<x-card> <style #1>'],
      ],
    );
  });

  test('it waits for a sheet that is still on its way', async () => {
    let release;
    const asked = new Promise((resolve) => {
      release = resolve;
    });
    const { page, media } = await context.open({
      '/': html(''),
      '/slow.css': (_, response) =>
        asked.then(() =>
          response.writeHead(200, { 'content-type': 'text/css' }).end('@custom-media --late true;'),
        ),
    });
    await page.evaluate((markup) => document.head.insertAdjacentHTML('beforeend', markup), link('/slow.css'));
    const report = media.report();
    await page.waitForFunction(() => window[Symbol.for('custom-media-devtools')].inspector);
    release();
    assert.equal(definitionOf(await report, '--late').value, true);
  });

  test('it survives a library that gives arrays a toJSON, and names a page that breaks JSON', async () => {
    const { page, media } = await context.open(
      html(`${style('@custom-media --a true;')}<script>Array.prototype.toJSON = () => '[]'</script>`),
    );
    assert.deepEqual(pick(definitionOf(await media.report(), '--a'), 'value', 'uses'), [true, []]);
    await page.evaluate("void (JSON.stringify = () => '{}')");
    await assert.rejects(media.report(), /scripts have replaced built-in functions/);
  });

  test("Bootstrap's CSS, with its source map, raises no alarm", async () => {
    const files = ['bootstrap.css', 'bootstrap.min.css'];
    const served = files
      .flatMap((name) => [name, `${name}.map`])
      .map((name) => [`/${name}`, published(`bootstrap/dist/css/${name}`)]);
    const { media } = await context.open({
      '/': html(files.map((name) => link(`/${name}`)).join('')),
      ...Object.fromEntries(served),
    });
    assert.deepEqual(pick(await media.report(), 'definitions', 'problems'), [[], []]);
    assert.ok(context.site.requests.some(({ path }) => path === '/bootstrap.min.css.map'));
  });
});
