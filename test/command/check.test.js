import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { PNG } from 'pngjs';
import postcss from 'postcss';
import customMedia from 'postcss-custom-media';
import marks from '../../dist/postcss.js';
import { findBrowser } from '../../src/automation/browsers/find.ts';
import { readArguments } from '../../src/command/flags.ts';
import { readOptions } from '../../src/command/options.ts';
import { Tally } from '../../src/command/output/summary.ts';
import { judge } from '../../src/command/verdict.ts';
import { BROWSERS } from '../support/browsers.js';
import { check, folderWith, fromRoot, rowsIn } from '../support/command.js';
import { html, style } from '../support/pages.js';

const CLEAN = '@custom-media --narrow (width < 600px);\n@media (--narrow) { p { margin: 0 } }';
const passedOf = (stdout) =>
  Object.fromEntries(JSON.parse(stdout).map(({ target, passed }) => [target, passed]));

const PAGE = `<!doctype html><meta name="viewport" content="width=device-width">\r
<!-- <style>p {}</style> -->\r
<script>document.head.append(Object.assign(document.createElement('style'), { textContent: '@custom-media --made true;' })); alert('<style>'); onload = () => history.replaceState(null, '', '/route')</script>\r
<link rel="stylesheet" href="/css/größe %231.css">\r
<style>@custom-media --größe (color);\r
  @custom-media --shared false;\r
  @media (--made) and (--größe) and (--shared) and (--narow) {}\r
</style>`;

const GRADED = {
  'error.html': style('@custom-media wide true;'),
  'warning.html': style('@media (min-widht: 1px) {}'),
  'unused.html': style('@custom-media --a true;'),
};

// Much of a run is waiting for a browser to start and to end.
describe('check', { concurrency: 2 }, () => {
  for (const browser of BROWSERS) {
    test(`in ${browser}, a page outside the current folder is reported with its own paths and lines`, async (t) => {
      const folder = folderWith(t, {
        'my site/blog/pägé.html': PAGE,
        'my site/css/größe #1.css': `@import "../tokens.css";\n${CLEAN}`,
        'my site/tokens.css': '\n  @custom-media --shared true;',
        'here/.keep': '',
      });
      const page = '../my site/blog/pägé.html';
      const { code, stdout, stderr } = await check(join(folder, 'here'), page, '--browser', browser);
      assert.deepEqual(rowsIn(stdout), [
        `${page} (<style #1>):1:1 | --made | true | true`,
        '../my site/tokens.css:2:3 | --shared | true | true | [overridden]',
        '../my site/css/größe #1.css:2:1 | --narrow | false | (width < 600px)',
        `${page}:5:8 | --größe | true | (color)`,
        `${page}:6:3 | --shared | false | false`,
        `${page}:7:3 | error | --narow is not defined, so 1 rule can't match on it. Did you mean --narrow? | undefined`,
        `${page} | info | 2 rules work only because the evaluator runs. Visitors without it don't get them. Compile custom media in your build, or ship the runtime script. | needs-evaluator`,
        '../my site/tokens.css:2:3 | info | This definition of --shared is overridden by the one at pägé.html:6. Remove it if that is meant. | overridden',
      ]);
      assert.ok(stdout.endsWith('\nFailed: 5 definitions, 1 error, 0 warnings in 1 page.\n'));
      assert.deepEqual([code, stderr], [1, '']);
    });

    test(`in ${browser}, the viewport and the emulation show in the expectations and in the screenshot`, async (t) => {
      const folder = folderWith(t, {
        'index.html': html(
          style(`${CLEAN} @media (light-level: dim) and (--n > 2) { html { background: #f00 } }`),
        ),
      });
      const { code, stdout, stderr } = await check(
        folder,
        ...'. --viewport 375x200 --emulate light-level=dim --emulate --n=3 --emulate inverted-colors=inverted --invert-pixels'.split(
          ' ',
        ),
        ...'--expect --narrow=true --expect --n=3 --expect light-level=dim --expect --gone=undefined --screenshot out/shot.png'.split(
          ' ',
        ),
        ...['--executable-path', await findBrowser(browser), '--browser', browser],
      );
      assert.match(stdout, /^Passed: 2 definitions/m, stderr);
      assert.equal(code, 0);
      const { width, height, data } = PNG.sync.read(readFileSync(join(folder, 'out/shot.png')));
      assert.deepEqual([width, height, data.toString('hex', 0, 3)], [375, 200, '00ffff']);
    });
  }

  test('several CSS files are one page in the order given, however they are encoded', async (t) => {
    const folder = folderWith(t, {
      'a.css': Buffer.from('\ufeff@custom-media --größe true;', 'utf16le'),
      'b & c.css': Buffer.from('@charset "windows-1252";\r\n@custom-media --größe false;', 'latin1'),
      'z/use.css': '@media (--größe) {}',
    });
    const { code, stdout } = await check(
      folder,
      'b & c.css',
      'a.css',
      'z/use.css',
      '--expect',
      '--größe=true',
    );
    assert.deepEqual(rowsIn(stdout).slice(0, 2), [
      'b & c.css:2:1 | --größe | false | false | [overridden]',
      'a.css:1:1 | --größe | true | true',
    ]);
    assert.equal(code, 0);
  });

  test('--json prints the reports alone, with their frames, files and expectations', async (t) => {
    const folder = folderWith(t, {
      'page.html': `\n${style(CLEAN)}<iframe src="frame.html"></iframe>`,
      'frame.html': style('@media (--gone) {}'),
    });
    const { code, stdout, stderr } = await check(folder, 'page.html', '--json', '--expect', '--narrow=false');
    const [{ version, target, url, passed, expectations, definitions, frames }, ...others] =
      JSON.parse(stdout);
    const page = pathToFileURL(join(folder, 'page.html')).href;
    assert.deepEqual([version, target, url, passed, others], [1, 'page.html', page, false, []]);
    assert.deepEqual(expectations, [{ name: '--narrow', expected: false, actual: false, met: true }]);
    assert.deepEqual(definitions[0].location, {
      url: page,
      sheet: '<style #1>',
      styleIndex: 0,
      line: 1,
      column: 1,
      endLine: 1,
      endColumn: 40,
      file: { path: 'page.html', line: 2, column: 8 },
    });
    assert.deepEqual(frames[0].problems[0].location.file, { path: 'frame.html', line: 1, column: 8 });
    assert.deepEqual([code, stderr], [1, '']);
  });

  test('a failed expectation exits with 1, and --quiet prints nothing else', async (t) => {
    const { code, stdout } = await check(
      folderWith(t, { 'a.css': CLEAN }),
      'a.css',
      '-q',
      '--expect',
      '--narrow=true',
    );
    assert.deepEqual(
      [code, stdout],
      [1, 'a.css\n  a.css  error  Expected --narrow to be true, but it is false.  expect\n\n'],
    );
  });

  test('--fail-on fails the pages that it should, and by default those with an error', async (t) => {
    const flags = ['--fail-on', 'cycle,unused', '--fail-on', 'unknown-feature'];
    const { code, stdout } = await check(folderWith(t, GRADED), ...Object.keys(GRADED), '--json', ...flags);
    assert.deepEqual([Object.values(passedOf(stdout)), code], [[true, false, false], 1]);
    // The reports are the same under any flags, so the other verdicts need no browser.
    for (const [others, passed] of [
      [[], [false, true, true]],
      [
        ['--fail-on', 'warning'],
        [false, false, true],
      ],
      [
        ['--fail-on', 'none'],
        [true, true, true],
      ],
    ]) {
      const { failOn } = readOptions(readArguments(others).flags);
      const judged = JSON.parse(stdout).map(({ target, passed: _, ...report }) =>
        judge(report, target, failOn),
      );
      const tally = new Tally();
      for (const each of judged) tally.add(each);
      assert.deepEqual([judged.map((each) => each.passed), tally.passed], [passed, !passed.includes(false)]);
    }
  });

  test('--tokens gives a compiled build its names, at the lines of the token file, for --expect too', async (t) => {
    const folder = folderWith(t, {
      'src/tokens.css': '\n@custom-media --narrow (width < 30em);',
      'index.html': `${html('', '')}\n${style('@media not (min-width: 30em) { p { top: 0 } }\n@media (hover: none) { p { top: 1px } }')}`,
    });
    const flags = [
      '--tokens',
      join(folder, 'src/tokens.css'),
      '--emulate',
      'width=375',
      '--emulate',
      'pointer=coarse',
    ];
    const expected = ['--narrow=true', 'width=375', 'any-pointer=coarse', 'scripting=enabled'].flatMap(
      (pair) => ['--expect', pair],
    );
    const [text, json] = await Promise.all(
      [[], ['--json']].map((more) => check(folder, '.', ...flags, ...expected, ...more)),
    );
    assert.deepEqual(
      [text.code, rowsIn(text.stdout)],
      [0, ['src/tokens.css:2:1 | --narrow | true | (width < 30em) | [tokens]']],
    );
    const [{ definitions, queries }] = JSON.parse(json.stdout);
    assert.deepEqual(
      [definitions[0].uses[0], queries[0].uses[0]].map(({ location }) => location.file),
      [
        { path: 'index.html', line: 2, column: 8 },
        { path: 'index.html', line: 3, column: 1 },
      ],
    );
  });

  test("the names in the plugin's marks are printed at their paths in the project, and can be expected", async (t) => {
    const from = fromRoot('src/styles/app.css');
    const { css } = await postcss([marks({ marks: true }), customMedia()]).process(`\n${CLEAN}`, { from });
    const { code, stdout } = await check(
      folderWith(t, { 'built.css': css }),
      'built.css',
      '--expect',
      '--narrow=false',
    );
    assert.deepEqual(
      [code, rowsIn(stdout)],
      [0, ['src/styles/app.css:2:1 | --narrow | false | (width < 600px) | [build]']],
    );
  });
});
