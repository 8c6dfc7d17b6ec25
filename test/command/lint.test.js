import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { closeSync, cpSync, openSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  CLI,
  command,
  complaintsIn,
  folderWith,
  fromRoot,
  onTerminal,
  rowsIn,
  run,
} from '../support/command.js';

const lint = (cwd, ...args) => command(['lint', ...args], { cwd });

const PROJECT = {
  'src/tokens.css': '@custom-media --narrow (width < 30em);\n@custom-media --idle true;',
  'src/card.vue':
    '<template></template>\n<style lang="scss">\n.a { @media (--narrow), (--narow) { top: 0 } }\n</style>',
};

test('with no target it reads the current folder, prints each problem at its line, and exits with 1', async (t) => {
  const { code, stdout, stderr } = await lint(folderWith(t, PROJECT));
  assert.deepEqual(rowsIn(stdout), [
    "src/card.vue:3:6 | error | --narow is not defined, so 1 rule can't match on it. Did you mean --narrow? | undefined",
    'src/tokens.css:2:1 | info | No file uses --idle. | unused',
  ]);
  assert.ok(stdout.endsWith('\nFailed: 2 definitions, 1 error, 0 warnings in 2 files.\n'));
  assert.deepEqual([code, stderr], [1, '']);
});

test('--fail-on decides the exit code, and --quiet prints only what fails', async (t) => {
  const folder = folderWith(t, PROJECT);
  assert.deepEqual(await lint(folder, '-q', '--fail-on', 'none'), { code: 0, stdout: '', stderr: '' });
  const { code, stdout } = await lint(folder, '-q', '--fail-on', 'unused');
  assert.deepEqual([code, stdout.trim()], [1, 'src/tokens.css:2:1  info  No file uses --idle.  unused']);
});

test('--json prints an array of reports, with files, and null for what only a browser could tell', async (t) => {
  const { code, stdout } = await lint(
    folderWith(t, PROJECT),
    'src/*.vue',
    '--tokens',
    'src/tokens.css',
    '--json',
  );
  const [{ version, target, passed, definitions, problems, environment }, ...others] = JSON.parse(stdout);
  assert.deepEqual(
    [code, version, target, passed, environment.width, others],
    [1, 1, 'src/*.vue', false, null, []],
  );
  assert.deepEqual(
    definitions.map(({ value, location }) => [value, location.file]),
    [
      [null, { path: 'src/tokens.css', line: 1, column: 1 }],
      [true, { path: 'src/tokens.css', line: 2, column: 1 }],
    ],
  );
  const place = { path: 'src/card.vue', line: 3, column: 6 };
  assert.deepEqual([definitions[0].uses[0].location.file, problems[0].location.file], [place, place]);
});

test('a file that cannot be read gets one line, spares the rest, and makes the exit code 2', async (t) => {
  const folder = folderWith(t, {
    'good.css': '@custom-media --a true; @media (--a) {}',
    'legacy.css': Buffer.from('/* Größe */\n@media (--größe) {}', 'latin1'),
    'picture.css': Buffer.from([0x89, 0x50, 0, 0, 0, 0]),
  });
  symlinkSync('nowhere', join(folder, 'link.css'));
  const { code, stdout, stderr } = await lint(folder);
  assert.deepEqual(complaintsIn(stderr), [
    'legacy.css: line 2 has a name or query that is not UTF-8, and no encoding is declared. Save it as UTF-8, or name its encoding with @charset.',
    'link.css: there is no such file.',
    'picture.css: it is not text, or is UTF-32. Save it as UTF-8.',
  ]);
  assert.match(stdout, /^Incomplete: 1 definition, 0 errors, 3 warnings in 1 file\./m);
  assert.equal(code, 2);
});

for (const [line, cause] of [
  ['lint empty', /^empty: it holds no file that lint reads \(\.css, .*outside node_modules/],
  ['lint **/*.less', /it matches no file/],
  ['lint gone.css', /^gone\.css: there is no such file\.$/],
  ['lint empty/a.txt', /it is not a kind of file that lint reads/],
  ['lint http://127.0.0.1/', /For a URL, use check/],
  ['lint --scope folder', /Choose project or file/],
  ['lint --viewport 1x1', /--viewport is an option of check, not of lint/],
  ['lint --fail-on needs-evaluator', /has no meaning for sources/],
  ['lint --tokens gone.css', /token file gone\.css could not be read: there is no such file/],
  ['lint --tokens src/card.vue', /token file src\/card\.vue has no definitions/],
  ['check src/tokens.css --tokens gone.css', /token file gone\.css could not be read: there is no such file/],
  ['check src/tokens.css --tokens src/card.vue', /token file src\/card\.vue has no definitions/],
  ['check src/tokens.css --scope file', /--scope is an option of lint, not of check/],
  ['check src/card.vue', /use lint\.$/],
  ['check src', /no index\.html\. .*use lint\.$/],
  ['check src/*.css', /takes no globs\. .*use lint\.$/],
]) {
  test(`"${line}" exits with 2 and one line that names the cause`, async (t) => {
    const { code, stdout, stderr } = await command(line.split(' '), {
      cwd: folderWith(t, { ...PROJECT, 'empty/a.txt': '' }),
    });
    const [complaint, ...others] = complaintsIn(stderr);
    assert.match(complaint, cause);
    assert.deepEqual([code, stdout, others], [2, '', []]);
  });
}

test('lint --help lists the same options as its reference', async () => {
  const listed = (text, pattern) => [...text.matchAll(pattern)].map(([, name]) => name);
  const options = listed((await command(['lint', '--help'])).stdout, /^ {2}(?:-\w, )?(--[\w-]+)/gm);
  assert.ok(options.includes('--scope'));
  assert.deepEqual(options, listed(readFileSync(fromRoot('docs/lint.md'), 'utf8'), /^\| `(--[\w-]+)/gm));
});

test('a long run shows its progress on a terminal, and not in a log', async (t) => {
  const cwd = folderWith(
    t,
    Object.fromEntries(Array.from({ length: 250 }, (_, index) => [`${index}.css`, ''])),
  );
  assert.match(await onTerminal(['lint'], { cwd }), /\[200\/250\]/);
  assert.equal((await lint(cwd)).stderr, '');
});

test('it loads none of the code that drives a browser', async (t) => {
  const cwd = folderWith(t, { ...PROJECT, 'alone/package.json': '{ "type": "module" }' });
  const isOfBrowsers = (path) =>
    path.endsWith('.js') && readFileSync(path, 'utf8').includes('Target.setAutoAttach');
  cpSync(join(CLI, '..'), join(cwd, 'alone'), { recursive: true, filter: (path) => !isOfBrowsers(path) });
  const alone = (...args) => run(process.execPath, ['alone/cli.js', ...args], { cwd });
  assert.match((await alone('lint', 'src')).stdout, /^Failed: 2 definitions, 1 error/m);
  assert.match((await alone('check', 'src/tokens.css')).stderr, /Cannot find module/);
});

test('a report that cannot be written is an error', async (t) => {
  const cwd = folderWith(t, { 'a.css': '@custom-media --a true; @media (--a) {}' });
  // A file that is open for reading takes no output, as a full disk doesn't.
  const readOnly = openSync(join(cwd, 'a.css'), 'r');
  t.after(() => closeSync(readOnly));
  const { status, stderr } = spawnSync(process.execPath, [CLI, 'lint', '--json'], {
    cwd,
    stdio: ['ignore', readOnly, 'pipe'],
  });
  assert.match(`${stderr}`, /The report could not be written/);
  assert.equal(status, 2);
});

test("a file's name is no command for the CI runner, on standard error either", async (t) => {
  const cwd = folderWith(t, {
    'a.css': '',
    'x\n::stop-commands::##[error].css': Buffer.from([0x89, 0x50, 0, 0]),
  });
  const { stdout, stderr } = await lint(cwd, '--format', 'github');
  assert.match(stderr, /stop-commands/);
  assert.doesNotMatch(stdout + stderr, /^\s*::stop-commands|##\[/m);
});

test('--format github prints one annotation for each problem, whose text stays text', async (t) => {
  const folder = folderWith(t, { 'a,b.css': '\n@media (--\\a \\:\\:error\\:\\:100\\%) {}' });
  const { code, stdout } = await command(['lint', '--format', 'github'], {
    cwd: folder,
    env: { GITHUB_WORKSPACE: folder },
  });
  const annotations = stdout.split('\n').filter((line) => line.startsWith('::'));
  assert.deepEqual([code, annotations.length], [1, 1]);
  assert.match(
    annotations[0],
    /^::error file=a%2Cb\.css,line=2,endLine=2,col=1,endColumn=\d+,title=undefined::--.*100%25 is not defined/,
  );
});

test('text has one message for an undefined name, and is capped for each kind of problem. JSON is whole', async (t) => {
  const others = Array.from({ length: 120 }, (_, index) => `@media (--other${index}) {}\n`).join('');
  const folder = folderWith(t, {
    'a.css': `${'@media (--gone) {}\n'.repeat(500)}${others}@custom-media --idle true;`,
  });
  const { stdout } = await lint(folder);
  assert.match(
    stdout,
    /a\.css:1:1 +error +--gone is not defined, so 500 rules can't.*\n +also at a\.css:2:1 {2}a\.css:3:1 /,
  );
  assert.match(stdout, /a\.css:100:1\s+and 400 more/);
  assert.equal(stdout.match(/is not defined/g).length, 100);
  assert.match(stdout, /21 more.*undefined/);
  assert.match(stdout, /No file uses --idle.*620 errors/s);
  assert.equal(JSON.parse((await lint(folder, '--json')).stdout)[0].problems.length, 621);
});

test('it says how the project is built, and the last line says what could not be checked', async (t) => {
  const { code, stdout } = await lint(
    folderWith(t, {
      'postcss.config.js':
        "export default { plugins: { '@csstools/postcss-global-data': { files: ['src/tokens.css'] }, 'postcss-custom-media': {} } };",
      'src/tokens.css': '@custom-media --narrow (width < 30em);',
      'src/a.css': '@import "absent/media.css";\n@media (--narrow), (--theirs) {}',
    }),
  );
  const [build, last] = stdout.trim().split('\n').slice(-2);
  assert.match(build, /^postcss-custom-media, with global data from src\/tokens\.css\./);
  assert.match(last, /^Passed.* Not checked: 1 name that may come from an import/);
  assert.equal(code, 0);
});
