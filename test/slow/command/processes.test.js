import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { describe, test } from 'node:test';
import { BROWSERS } from '../../support/browsers.js';
import { command, complaintsIn, folderWith } from '../../support/command.js';
import { startServer } from '../../support/server.js';
import { eventually } from '../../support/wait.js';

/** Starts a check whose first target never answers. The browser's profile, and so its command line, names `temporary`. */
async function startStuckCheck(t, ...args) {
  let arrived;
  const requested = new Promise((resolve) => {
    arrived = resolve;
  });
  const site = await startServer({ '/': () => arrived() });
  t.after(site.close);
  const temporary = folderWith(t);
  const cwd = folderWith(t, {
    'good.css': '@custom-media --a true;',
    'endless.html': '<script>for (;;);</script>',
  });
  const result = command(['check', site.url(), ...args], { cwd, env: { TMPDIR: temporary } });
  const browsers = () =>
    execFileSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' })
      .split('\n')
      .filter((line) => line.includes(temporary))
      .map((line) => line.trim().split(/\s+/, 2).map(Number));
  const profiles = () => readdirSync(temporary).filter((name) => name.includes('profile'));
  return { url: site.url(), result, requested, browsers, profiles };
}

// Each test has a browser of its own, and mostly waits for it.
describe('the processes of a check', { concurrency: 2 }, () => {
  for (const [browser, signal, exit] of [
    ...BROWSERS.map((name) => [name, 'SIGINT', 130]),
    [BROWSERS[0], 'SIGTERM', 143],
  ]) {
    test(`${signal} ends the check quietly, and leaves no ${browser} and no profile`, async (t) => {
      const { result, requested, browsers, profiles } = await startStuckCheck(t, '--browser', browser);
      await requested;
      assert.ok(browsers().length && profiles().length);
      result.child.kill(signal);
      assert.deepEqual(await result, { code: exit, stdout: '', stderr: '' });
      await eventually(browsers, []);
      assert.deepEqual(profiles(), []);
    });
  }

  test('a second Ctrl-C leaves no profile either', async (t) => {
    const { result, requested, browsers, profiles } = await startStuckCheck(t);
    await requested;
    // Two signals of one kind could arrive as one.
    result.child.kill('SIGINT');
    result.child.kill('SIGTERM');
    assert.notEqual((await result).code, 0);
    await eventually(browsers, []);
    assert.deepEqual(profiles(), []);
  });

  test('Ctrl-C while the browser starts leaves none running', async (t) => {
    const { result, browsers, profiles } = await startStuckCheck(t);
    await eventually(() => browsers().length > 0, true);
    result.child.kill('SIGINT');
    assert.equal((await result).code, 130);
    await eventually(browsers, []);
    assert.deepEqual(profiles(), []);
  });

  test('a silent server and an endless script each time out with one line, and leave no browser', async (t) => {
    const { url, result, browsers } = await startStuckCheck(t, 'endless.html', '--timeout', '2');
    const { code, stderr } = await result;
    const causes = complaintsIn(stderr).map((line) =>
      line.replace(/, waiting for .*\. Raise --timeout.*/, ''),
    );
    assert.deepEqual(
      [code, causes],
      [2, [`${url}: timed out after 2 s`, 'endless.html: timed out after 2 s']],
    );
    await eventually(browsers, []);
  });

  test('when the browser dies, the next target gets a new one', async (t) => {
    const { url, result, requested, browsers } = await startStuckCheck(t, 'good.css');
    await requested;
    const [pid] = browsers().find(([, parent]) => parent === result.child.pid);
    process.kill(pid, 'SIGKILL');
    const { code, stdout, stderr } = await result;
    assert.deepEqual(complaintsIn(stderr), [`${url}: the browser quit while it was being checked.`]);
    assert.match(stdout, /good\.css:1:1 {2}--a/);
    assert.equal(code, 2);
  });

  test('a reader that leaves early causes no error', async (t) => {
    const result = command(['check', 'a.css'], { cwd: folderWith(t, { 'a.css': '@media (--gone) {}' }) });
    result.child.stdout.destroy();
    assert.deepEqual(await result, { code: 1, stdout: '', stderr: '' });
  });
});
