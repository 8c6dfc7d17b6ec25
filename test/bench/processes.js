// What the measures of whole processes share.
import { findBrowser } from '../../src/automation/browsers/find.ts';
import { CLI, fromRoot, run } from '../support/command.js';

/** Gives the output and the time in milliseconds. Exit code 1 says only that problems were found. */
async function timed(args) {
  const start = performance.now();
  const { code, stdout, stderr } = await run(process.execPath, args, { cwd: fromRoot('') });
  if (code > 1 || (code && !stdout)) throw new Error(stderr);
  return { stdout, time: performance.now() - start };
}

export const timeCommand = (browser, ...args) => timed([CLI, ...args, '--browser', browser]);

/** Times what somebody would write with Puppeteer alone. `loop` is code that has a `page`, and `given`. */
export async function timePlainLoop(name, loop, given) {
  const args = name === 'chrome' && process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  const options = { browser: name, executablePath: await findBrowser(name), args };
  const script = `import puppeteer from 'puppeteer-core';
    const [options, given] = JSON.parse(process.argv[1]);
    const browser = await puppeteer.launch(options);
    const page = await browser.newPage();
    ${loop}
    await browser.close();`;
  return (await timed(['--input-type=module', '--eval', script, JSON.stringify([options, given])])).time;
}
