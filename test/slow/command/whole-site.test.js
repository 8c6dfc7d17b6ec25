import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { command, complaintsIn, folderWith, lastLineOf } from '../../support/command.js';
import { html, link } from '../../support/pages.js';
import { serverFor } from '../../support/server.js';
import { filesIn, sheetIn } from '../../support/shots.js';

const audit = (cwd, ...args) => command(['audit', ...args, '--widths', '320-420'], { cwd });

const NAMES = ['index', 'a', 'b', 'c', 'd'];
const NAVIGATION = `<nav>${NAMES.map((name) => `<a href="${name}.html">${name}</a>`).join(' ')}</nav>`;
const pageWith = (body = '') => html(link('app.css'), `${NAVIGATION}<h1>Title</h1>${body}`);

/** Every page has the template's problem, and `c` has one of its own. */
const SITE = {
  ...Object.fromEntries(NAMES.map((name) => [`site/${name}.html`, pageWith()])),
  'site/c.html': pageWith('<p class="wide">Text</p>'),
  'site/app.css': 'body { margin: 0 }\nh1 { width: 350px }\n.wide { width: 400px }',
};

const summaryOf = ({ stdout }) =>
  JSON.parse(stdout).map(({ target, problems }) => [target, ...problems.map(({ id, cure }) => id + cure)]);

describe('the audit of a whole site', () => {
  test('the result is the same for any --jobs, and the shards together give it too', async (t) => {
    const cwd = folderWith(t, SITE);
    const crawl = async (...args) => summaryOf(await audit(cwd, 'site', '--crawl', '--json', ...args));
    const whole = await crawl('--jobs', '1');
    assert.deepEqual(
      whole.map(({ length }) => length - 1),
      [1, 1, 1, 2, 1],
    );
    assert.deepEqual(await crawl('--jobs', '4'), whole);
    const shards = [await crawl('--shard', '1/2'), await crawl('--shard', '2/2')];
    assert.ok(shards.every(({ length }) => length));
    assert.deepEqual(shards.flat().sort(), whole.toSorted());
  });

  test('--update-baseline writes a short file, which passes until a page gets a new problem', async (t) => {
    const cwd = folderWith(t, SITE);
    const gate = (...args) => audit(cwd, 'site', '--crawl', '--baseline', 'known.json', ...args);
    assert.equal((await gate('--update-baseline')).code, 0);
    const text = readFileSync(join(cwd, 'known.json'), 'utf8');
    assert.deepEqual([JSON.parse(text).version, JSON.parse(text).problems.length], [1, 2]);
    assert.ok(text.split('\n').length < 40);

    // PowerShell's > writes UTF-16.
    writeFileSync(join(cwd, 'known.json'), `\ufeff${text}`, 'utf16le');
    writeFileSync(join(cwd, 'site/b.html'), pageWith('<div id="new" style="width: 340px">Text</div>'));
    const { code, stdout } = await gate();
    assert.match(lastLineOf(stdout), /^Failed: 1 new problem and 2 known in 5 pages/);
    assert.deepEqual([code, /div#new/.test(stdout), /Gone/.test(stdout)], [1, true, false]);

    writeFileSync(join(cwd, 'known.json'), text);
    writeFileSync(join(cwd, 'blank.html'), html('', ''));
    const refused = await audit(cwd, 'blank.html', '--baseline', 'known.json', '--update-baseline');
    assert.match(refused.stderr, /was left as it is, since the run is incomplete/);
    assert.deepEqual([refused.code, readFileSync(join(cwd, 'known.json'), 'utf8')], [2, text]);
  });

  test('GitHub gets the worst ten at their lines, also in a subfolder, and the summary gets all', async (t) => {
    const numbers = Array.from({ length: 12 }, (_, index) => index);
    const name = (index) => `part-${String.fromCharCode(97 + index)}`;
    const workspace = folderWith(t, {
      'web/a.html': html(
        link('a.css'),
        numbers.map((each) => `<p class="${name(each)}">Total due</p>`).join(''),
      ),
      'web/a.css': `p { overflow: hidden; white-space: nowrap }\n${numbers.map((each) => `.${name(each)} { width: 30px }`).join('\n')}`,
    });
    const env = { GITHUB_WORKSPACE: workspace, GITHUB_STEP_SUMMARY: join(workspace, 'summary.md') };
    const args = ['audit', 'a.html', '--widths', '320-330', '--format', 'github'];
    const { stdout } = await command(args, { cwd: join(workspace, 'web'), env });
    const annotations = stdout.match(/^::error file=web\/a\.css,line=\d+,/gm);
    assert.deepEqual([annotations.length, new Set(annotations).size], [10, 10]);
    assert.equal(readFileSync(env.GITHUB_STEP_SUMMARY, 'utf8').match(/<li>/g).length, 12);
  });

  test('with a session, only --follow leads beyond the navigation', async (t) => {
    const site = await serverFor(t, {
      '/': html('', '<nav><a href="/list">List</a></nav><a href="/items/1">One</a> <a href="/other">Two</a>'),
      ...Object.fromEntries(['/list', '/items/1', '/other'].map((path) => [path, html('')])),
    });
    const cwd = folderWith(t, { 'state.json': '{ "cookies": [] }' });
    const flags = ['--crawl', '--storage-state', 'state.json', '--follow', '/items/*'];
    const { stdout } = await command(['check', site.url(), ...flags], { cwd });
    assert.match(lastLineOf(stdout), /in 3 pages\. The crawl left alone 1 link outside the navigation/);
    assert.ok(!site.requests.some(({ path }) => path === '/other'));
  });
});

describe('a run that does not end well', () => {
  const FIRST = html('', '<a href="/second">Second</a><p style="width: 400px">Text</p>');

  test('Ctrl-C still gives the pages that are done, in JSON and in the written page', async (t) => {
    const site = await serverFor(t, { '/': FIRST, '/second': () => running.child.kill('SIGINT') });
    const cwd = folderWith(t);
    const running = audit(cwd, site.url(), '--crawl', '--jobs', '1', '--json', '--out', 'out');
    const { code, stdout } = await running;
    const [{ verdict, problems }, ...others] = JSON.parse(stdout);
    assert.deepEqual([code, verdict, problems[0].code, others], [130, 'incomplete', 'overflow', []]);
    assert.match(sheetIn(cwd), /<h1>Incomplete: 1 problem so far/);
  });

  test("a server that dies makes it incomplete, and the last run's pictures stay", async (t) => {
    const sound = html('', '<a href="/second">Second</a>');
    const site = await serverFor(t, { '/': sound, '/second': FIRST });
    const cwd = folderWith(t);
    const crawl = () => audit(cwd, site.url(), '--crawl', '--out', 'out');
    await crawl();
    const pictures = () => filesIn(cwd).filter((name) => name.endsWith('.png'));
    const before = pictures();
    site.serve({ '/': sound, '/second': (request) => request.socket.destroy() });
    assert.deepEqual([(await crawl()).code, pictures(), before.length > 0], [2, before, true]);
    assert.match(sheetIn(cwd), /<h1>Incomplete/);
  });

  test('a picture that cannot be saved takes no problem with it', async (t) => {
    const cwd = folderWith(t, { 'a.html': FIRST });
    mkdirSync(join(cwd, 'out/.unlisted-pictures'), { recursive: true });
    const { code, stdout, stderr } = await audit(cwd, 'a.html', '--out', 'out');
    assert.match(stdout, /scrolls sideways.*Cure/s);
    assert.match(complaintsIn(stderr)[0], /1-overflow-320\.png could not be saved/);
    assert.equal(code, 2);
  });
});
