import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { buildWithPostcss } from '../../support/builds.js';
import { CLI, check, complaintsIn, folderWith, onTerminal, rowsIn } from '../../support/command.js';
import { html, link, style } from '../../support/pages.js';
import { startServer } from '../../support/server.js';

const CLEAN = '@custom-media --narrow (width < 600px);\n@media (--narrow) { p { margin: 0 } }';
const codesIn = (stdout) => rowsIn(stdout).map((row) => row.split(' | ').at(-1));
const passedOf = (stdout) =>
  Object.fromEntries(JSON.parse(stdout).map(({ target, passed }) => [target, passed]));

// Much of a run is waiting for a browser to start and to end.
describe('the rarer options and output of check', { concurrency: 2 }, () => {
  test('--fail-on needs-evaluator passes a compiled build, and fails every kind of uncompiled rule', async (t) => {
    const { '/': page, ...built } = await buildWithPostcss();
    const pages = {
      'built.html': page,
      'working.html': style(CLEAN),
      'undefined.html': style('@media (--gone) {}'),
      'loop.html': style('@custom-media --a (--a); @media (--a) {}'),
      'bare.html': style('@media --a {}'),
      'no-rule.html': style('@custom-media --a (--a) and (--gone);'),
    };
    const folder = folderWith(t, { ...built, ...pages });
    const { code, stdout } = await check(
      folder,
      ...Object.keys(pages),
      '--json',
      '--fail-on',
      'needs-evaluator',
    );
    assert.deepEqual([Object.values(passedOf(stdout)), code], [[true, false, false, false, false, true], 1]);
    assert.deepEqual(JSON.parse(stdout)[0].definitions[0].location.file, {
      path: join('src', 'tokens.css'),
      line: 2,
      column: 1,
    });
  });

  test('a sheet without CORS headers is read only with --read-cross-origin', async (t) => {
    const cdn = await startServer({ '/a.css': CLEAN, '/b.css': '@custom-media --b true;' });
    t.after(cdn.close);
    const folder = folderWith(t, { 'page.html': html(link(cdn.url('/a.css')) + link(cdn.url('/b.css'))) });
    const namesWith = async (...flags) =>
      JSON.parse((await check(folder, ...flags, 'page.html', '--json')).stdout)[0].definitions.map(
        ({ name }) => name,
      );
    assert.deepEqual(await namesWith(), []);
    assert.deepEqual(await namesWith(`--read-cross-origin=${cdn.url('/b.css')}`), ['--b']);
    assert.deepEqual(await namesWith('--read-cross-origin'), ['--narrow', '--b']);
  });

  test('screenshots of several targets are numbered, and one that fails keeps its report', async (t) => {
    const folder = folderWith(t, { 'a.html': '', 'b.html': html(style(CLEAN)), 'shot-2.jpg/.keep': '' });
    const { code, stdout, stderr } = await check(folder, 'a.html', 'b.html', '--screenshot', 'shot.jpg');
    assert.equal(readFileSync(join(folder, 'shot-1.jpg')).toString('hex', 0, 3), 'ffd8ff');
    assert.deepEqual(complaintsIn(stderr), [
      'b.html: the screenshot could not be saved as shot-2.jpg: it is a folder.',
    ]);
    assert.deepEqual(
      [code, codesIn(stdout)],
      [2, ['No custom media.', '(width < 600px)', 'needs-evaluator']],
    );
  });

  test("a library's unused names fold into one line", async (t) => {
    const { code, stdout } = await check(
      folderWith(t),
      join(CLI, '../../node_modules/open-props/media.min.css'),
    );
    const unused = rowsIn(stdout).filter((row) => row.endsWith('| unused'));
    assert.deepEqual([code, unused.length], [0, 1]);
    assert.match(unused[0], /Nothing on this page uses --\w+, --\w+, --\w+ and \d\d more/);
  });

  test("a page's control characters never reach the terminal, as text or as JSON", async (t) => {
    const folder = folderWith(t, { 'a.css': '@custom-media --a\\1b \\[2J\\9b \u202e (width >\n 1px);' });
    const [text, json] = [
      (await check(folder, 'a.css')).stdout,
      (await check(folder, 'a.css', '--json')).stdout,
    ];
    assert.equal(rowsIn(text)[0], String.raw`a.css:1:1 | --a\u001b[2J\u009b\u202e | true | (width > 1px)`);
    assert.equal(JSON.parse(json)[0].definitions[0].name, '--a\x1b[2J\x9b\u202e');
    assert.doesNotMatch((text + json).replaceAll('\n', ''), /[\p{Cc}\p{Bidi_Control}]/u);
  });

  test('on a terminal the output has colour, unless NO_COLOR is set', async (t) => {
    const cwd = folderWith(t, { 'a.css': '@media (--gone) {}' });
    const output = (NO_COLOR) => onTerminal(['check', 'a.css'], { cwd, env: { NO_COLOR } });
    assert.ok((await output('')).includes('\x1b[31merror\x1b[0m'));
    assert.match(await output('1'), /a\.css:1:1 {2}error {2}--gone/);
  });
});
