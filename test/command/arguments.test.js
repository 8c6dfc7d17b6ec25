import assert from 'node:assert/strict';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { findBrowser } from '../../src/automation/browsers/find.ts';
import { readArguments } from '../../src/command/flags.ts';
import { readOptions } from '../../src/command/options.ts';
import { check, command, complaintsIn, folderWith, fromRoot } from '../support/command.js';

const optionsOf = (line) => readOptions(readArguments(line.split(' ')).flags);

function assertOneLine({ code, stdout, stderr }, cause) {
  assert.deepEqual([code, stdout], [2, '']);
  assert.match(stderr, /^custom-media-devtools: [^\n]+\n$/);
  assert.match(stderr, cause);
}

test('--version prints the version of the package', async () => {
  const { version } = JSON.parse(readFileSync(fromRoot('package.json'), 'utf8'));
  assert.deepEqual(await command(['--version']), { code: 0, stdout: `${version}\n`, stderr: '' });
});

test('--help lists the same options as the reference', async () => {
  const { code, stdout } = await command(['check', '--help']);
  const listed = (text, pattern) => [...text.matchAll(pattern)].map(([, name]) => name);
  assert.equal(code, 0);
  assert.ok(stdout.includes('--fail-on LIST'));
  assert.deepEqual(
    listed(stdout, /^ {2}(?:-\w, )?(--[\w-]+)/gm),
    listed(
      readFileSync(fromRoot('docs/check.md'), 'utf8').split('## Options')[1].split('\n## ')[0],
      /^\| `(--[\w-]+)/gm,
    ),
  );
});

test('extension-path prints the folders of the unpacked extensions', async () => {
  const folders = (await command(['extension-path'])).stdout.trim().split('\n');
  assert.deepEqual(folders, [fromRoot('dist/chrome'), fromRoot('dist/firefox')]);
  assert.ok(folders.every((folder) => existsSync(join(folder, 'manifest.json'))));
  assert.equal((await command(['extension-path', 'firefox'])).stdout, `${folders[1]}\n`);
});

test('values are read as booleans, numbers and strings, and quotes keep a string', () => {
  const { emulation, expected } = optionsOf(
    '--emulate --a=true --emulate=--b=-1.5 --emulate --c=dark --emulate --d="5" --expect --e=undefined',
  );
  assert.deepEqual(emulation, { '--a': true, '--b': -1.5, '--c': 'dark', '--d': '5' });
  assert.deepEqual(expected, [['--e', null]]);
});

test('every feature can be emulated and expected, and a size may have its unit', () => {
  const { emulation, expected } = optionsOf(
    '--emulate pointer=coarse --emulate width=375px --expect height=600',
  );
  assert.deepEqual([emulation, expected], [{ pointer: 'coarse', width: 375 }, [['height', 600]]]);
});

test('a time-out is in seconds unless it has a unit', () => {
  assert.deepEqual(
    ['2', '1.5s', '500ms'].map((time) => optionsOf(`--timeout ${time}`).timeout),
    [2000, 1500, 500],
  );
});

for (const [line, cause] of [
  ['', /Give a command/],
  ['chek a.css', /no command "chek"\. Did you mean check\?/],
  ['a.css', /Did you mean: check a\.css\?/],
  ['check', /Give at least one URL, HTML file or CSS file/],
  ['check a.css --veiwport 1x1', /no option --veiwport\. Did you mean --viewport\?/],
  ['check a.css --json=yes', /--json takes no value/],
  ['check a.css --viewport', /--viewport needs a value: WxH/],
  ['check a.css --screenshot --json', /--screenshot needs a value/],
  ['check a.css --viewport 0x600', /--viewport can't be "0x600".*such as 375x667/],
  ['check a.css --browser safari', /can't be "safari"\. Choose chrome or firefox/],
  ['check a.css --emulate dim', /--emulate can't be "dim"\. Give NAME=VALUE/],
  ['check a.css --emulate light-level=dark', /Choose one of: dim, normal, washed/],
  ['check a.css --emulate pointr=coarse', /doesn't know "pointr"\. Did you mean pointer\?/],
  ['check a.css --emulate hover=yes', /Choose one of: none, hover/],
  ['check a.css --expect width=wide', /a number of CSS pixels/],
  ['check a.css --emulate --a=False', /write --a=false, or put "False" in quotes/],
  ['check a.css --expect narrow=true', /--expect doesn't know "narrow".*starts with "--"/],
  ['check a.css --fail-on error,cycles', /doesn't know "cycles"\. Did you mean cycle\?/],
  ['check a.css --timeout soon', /--timeout can't be "soon"/],
  ['check a.css --timeout 30000', /needs a unit\. Write 30000ms or 30000s/],
  ['check a.css --screenshot shot.gif', /ends in \.png or \.jpg/],
  ['check a.css --invert-pixels', /without --emulate inverted-colors=inverted/],
  ['check a.css --root nowhere', /--root nowhere is not a folder/],
  ['check a.css --read-cross-origin=a.css', /Give the sheet's whole URL/],
  ['extension-path safari', /Choose chrome or firefox/],
]) {
  test(`"${line}" exits with 2 and one line that names the cause`, async () => {
    assertOneLine(await command(line.split(' ').filter(Boolean)), cause);
  });
}

test('each target that names nothing to check gets its own line', async (t) => {
  const folder = folderWith(t, {
    'site/empty/readme.txt': '',
    'site/app.scss': '',
    'site/legacy.css': Buffer.from('/* Größe */\n@media (--größe) {}', 'latin1'),
    'site/wide.css': Buffer.from('p {}', 'utf16le'),
    'outside.css': '',
  });
  const targets = [
    'gone.css',
    'empty',
    'app.scss',
    'legacy.css',
    'wide.css',
    '../outside.css',
    'ftp://127.0.0.1/a.css',
    'http://',
  ];
  const { code, stdout, stderr } = await check(join(folder, 'site'), ...targets, '--root', '.', '--json');
  assert.deepEqual([code, stdout], [2, '[]\n']);
  assert.deepEqual(complaintsIn(stderr), [
    'gone.css: there is no such file.',
    'empty: it is a folder with no index.html. To check sources as they are written, use lint.',
    'app.scss: it is not an .html or .css file. To check sources as they are written, use lint.',
    'legacy.css: line 2 has a name or query that is not UTF-8, and no encoding is declared. Save it as UTF-8, or name its encoding with @charset.',
    'wide.css: it is not text, or is UTF-16 or UTF-32 that a browser would misread. Save it as UTF-8.',
    '../outside.css: it is outside the folder given as --root.',
    'ftp://127.0.0.1/a.css: only http, https and file URLs can be checked.',
    'http://: it is not a valid URL.',
  ]);
});

test('a browser that is missing, or does not start, gets one line', async (t) => {
  const cwd = folderWith(t, { 'a.css': '', broken: '#!/bin/sh\nexit 1\n' });
  chmodSync(join(cwd, 'broken'), 0o755);
  const withEnv = (env) => command(['check', 'a.css'], { cwd, env });
  assertOneLine(
    await withEnv({ PATH: cwd, CHROME_PATH: '', FIREFOX_PATH: '', PUPPETEER_CACHE_DIR: cwd }),
    /No chrome or firefox was found\. Name one with --executable-path/,
  );
  assertOneLine(
    await withEnv({ CHROME_PATH: 'nowhere' }),
    /CHROME_PATH is set to nowhere, which is not an executable file/,
  );
  assertOneLine(
    await check(cwd, 'a.css', '--executable-path', 'a.css'),
    /--executable-path a\.css is not an executable file/,
  );
  assertOneLine(await check(cwd, 'a.css', '--executable-path', './broken'), /broken did not start as chrome/);
});

test('a browser that fails to start gives way to the next, with its cause, and takes the flags that cure it', async (t) => {
  const real = await findBrowser('chrome');
  const start = `PATH='${process.env.PATH}' exec '${real}' "$@"`;
  const refusal =
    "echo '[1:1:0101/000000.0:FATAL:zygote_host_impl_linux.cc(1)] No usable sandbox!' >&2; exit 1";
  const cwd = folderWith(t, {
    'a.css': '',
    chromium: `#!/bin/sh\ncase "$*" in *--cure*) ${start};; esac\n${refusal}\n`,
    'chromium-browser': "#!/bin/sh\necho 'libnss3.so: cannot open shared object file' >&2; exit 127\n",
    'google-chrome': `#!/bin/sh\n${start}\n`,
  });
  for (const name of ['chromium', 'chromium-browser', 'google-chrome']) chmodSync(join(cwd, name), 0o755);
  const env = { PATH: cwd, CHROME_PATH: '', FIREFOX_PATH: '', PUPPETEER_CACHE_DIR: cwd };
  const { code, stderr } = await command(['check', 'a.css'], { cwd, env });
  const [first, second, ...others] = complaintsIn(stderr);
  assert.match(
    first,
    /chromium did not start as chrome: it can't set up its sandbox.*--browser-arg=--no-sandbox\. Trying/,
  );
  assert.match(second, /libnss3\.so: cannot open shared object file\. Trying .*google-chrome\.$/);
  assert.deepEqual([code, others], [0, []]);
  const cured = await command(['check', 'a.css', '--browser-arg', '--cure'], { cwd, env });
  assert.deepEqual([cured.code, cured.stderr], [0, '']);
});
