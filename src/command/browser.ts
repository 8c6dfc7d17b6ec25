import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, realpathSync, rmdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import type { Browser, BrowserContext } from 'puppeteer-core';
import {
  BROWSER_NAMES,
  type BrowserName,
  cacheDirectory,
  findBrowsers,
  isExecutable,
  VARIABLES,
} from '../automation/browsers/find.ts';
import { launchBrowser } from '../automation/browsers/launch.ts';
import { within } from '../collections/deadline.ts';
import { CommandError, causeOf } from './command-error.ts';
import { type BrowserOptions, launchOptionsOf } from './launch-options.ts';
import type { CheckOptions } from './options.ts';
import { complain } from './output/terminal.ts';

/** How long a browser gets to close a page, or itself, before it is killed. */
const CLOSE_WAIT = 10_000;

export interface Executable {
  name: BrowserName;
  path: string;
}

/** Puppeteer drives Firefox through WebDriver BiDi, and only such a browser shows its connection. */
export const isFirefox = (browser: Browser): boolean => 'connection' in browser;

/** The browsers to try, in order. One that the user has named has no stand-in. */
export async function chooseBrowsers({ browser, executablePath }: CheckOptions): Promise<Executable[]> {
  if (executablePath) {
    if (!isExecutable(executablePath))
      throw new CommandError(`--executable-path ${executablePath} is not an executable file.`);
    const name = browser ?? (/firefox/i.test(basename(executablePath)) ? 'firefox' : 'chrome');
    return [{ name, path: executablePath }];
  }
  const found: Executable[] = [];
  for (const name of browser ? [browser] : BROWSER_NAMES) {
    // A variable that is wrong for a mere stand-in is no reason to stop.
    const paths = await findBrowsers(name).catch((error) => (found.length ? [] : Promise.reject(error)));
    found.push(...paths.map((path) => ({ name, path })));
    if (process.env[VARIABLES[name]]) break;
  }
  if (found.length) return found;
  const wanted = browser ?? 'chrome';
  throw new CommandError(
    `No ${browser ?? BROWSER_NAMES.join(' or ')} was found. Name one with --executable-path or ${VARIABLES[wanted]}, or get one: npx @puppeteer/browsers install ${wanted}@stable --path "${cacheDirectory()}"`,
  );
}

/** The command's browser. It is started anew if a page crashes or wedges it, so that the next target is spared. */
export class Runner {
  #running: Promise<Browser> | null = null;
  #closing = Promise.resolve();
  #stopped = false;
  readonly #executables: Executable[];
  readonly #options: BrowserOptions;
  readonly #profiles = new Set<string>();

  constructor(executables: Executable[], options: BrowserOptions) {
    this.#executables = [...executables];
    this.#options = options;
  }

  get name(): BrowserName | undefined {
    return this.#executables[0]?.name;
  }

  /** For another process of the same browser. */
  another(changes?: Partial<BrowserOptions>): Runner {
    return new Runner(this.#executables, { ...this.#options, ...changes });
  }

  async start(): Promise<Browser> {
    const running = this.#running;
    const known = await running;
    if (known?.connected) return known;
    // Another caller may have started one meanwhile.
    if (this.#running !== running) return this.start();
    this.#running = this.#close().then(() => this.#launchFirst());
    return this.#running;
  }

  async #launchFirst(): Promise<Browser> {
    for (;;) {
      if (this.#stopped) throw new CommandError('The check was interrupted.');
      const [executable, next] = this.#executables as [Executable, Executable?];
      try {
        return await this.#launch(executable);
      } catch (error) {
        const failure = `${executable.path} did not start as ${executable.name}: ${await causeOfLaunchError(error, executable.path)}`;
        if (!next || this.#stopped)
          throw new CommandError(`${failure} Choose another with --browser or --executable-path.`);
        complain(`${failure} Trying ${next.path}.`);
        this.#executables.shift();
      }
    }
  }

  async #launch({ name, path }: Executable): Promise<Browser> {
    const profile = mkdtempSync(join(tmpdir(), 'custom-media-profile-'));
    this.#profiles.add(profile);
    const options = launchOptionsOf(name, profile, this.#options);
    try {
      return await launchBrowser(name, path, options);
    } catch (error) {
      if (name !== 'chrome' || this.#stopped || (error as Error).name === 'TimeoutError') throw error;
      // Over a pipe, Puppeteer says only that the browser has gone. Otherwise it passes on what the browser said.
      return launchBrowser(name, path, { ...options, pipe: false });
    }
  }

  /** A context has storage and cookies of its own. */
  async openContext(): Promise<{ context: BrowserContext; close(): Promise<void> }> {
    const browser = await this.start();
    const running = this.#running;
    const context = await browser.createBrowserContext();
    const close = async (): Promise<void> => {
      // Another tab's failure may have replaced the browser already.
      if (!(await succeeds(context.close())) && this.#running === running) await this.#close();
    };
    return { context, close };
  }

  async inContext<Result>(work: (context: BrowserContext) => Promise<Result>): Promise<Result> {
    const { context, close } = await this.openContext();
    return work(context).finally(close);
  }

  /** For good. */
  stop(): Promise<void> {
    this.#stopped = true;
    return this.#close();
  }

  /** A profile holds the user's session, so none may be left, however the command ends. */
  removeProfiles(): void {
    for (const profile of this.#profiles) {
      try {
        removeSocketOf(profile);
        rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
        this.#profiles.delete(profile);
      } catch (error) {
        complain(`The browser's profile ${profile} could not be removed: ${causeOf(error)}`);
      }
    }
  }

  /** A second caller waits for the first one's work: the profile is removed only after the browser has ended. */
  #close(): Promise<void> {
    const running = this.#running;
    this.#running = null;
    this.#closing = this.#closing.then(async () => {
      const browser = await running?.catch(() => null);
      if (browser) await end(browser);
      this.removeProfiles();
    });
    return this.#closing;
  }
}

/** Puppeteer's message has the browser's log between a heading and a pointer to its own docs. */
async function causeOfLaunchError(error: unknown, path: string): Promise<string> {
  // Puppeteer may see the browser end before it has read the log. One that can't start at all says so again.
  const askAgain = (): Promise<string> =>
    new Promise((resolve) =>
      execFile(path, ['--version'], { timeout: CLOSE_WAIT }, (failure, _, stderr) =>
        resolve(failure ? stderr : ''),
      ),
    );
  const log = (
    /\nstderr:\n(.*?)(?:\nTROUBLESHOOTING|$)/s.exec(String(error))?.[1]?.trim() || (await askAgain())
  )
    .trim()
    .split('\n');
  if (log.some((line) => /no usable sandbox|SUID sandbox|failed to move to new namespace/i.test(line)))
    return "it can't set up its sandbox, which Ubuntu 23.10 and later allow to packaged browsers only. For pages that you trust, pass --browser-arg=--no-sandbox.";
  const line = log.find((each) => each.includes('FATAL')) ?? log.at(-1);
  return `${(line?.replace(/^\[.*?\] /, '') || causeOf(error)).replace(/\s+/g, ' ').replace(/\.$/, '')}.`;
}

/** Chromium keeps a socket in a folder of its own, which it removes only when it quits by itself. */
function removeSocketOf(profile: string): void {
  const link = join(profile, 'SingletonSocket');
  if (!existsSync(link)) return;
  const folder = dirname(realpathSync(link));
  for (const name of ['SingletonSocket', 'SingletonCookie']) rmSync(join(folder, name), { force: true });
  if (!readdirSync(folder).length) rmdirSync(folder);
}

/** A browser that quits by itself first saves a profile that is about to be removed. On Windows only that ends its helpers. */
async function end(browser: Browser): Promise<void> {
  const child = browser.process();
  if (process.platform === 'win32' && (await succeeds(browser.close()))) return;
  if (child?.kill('SIGKILL')) await succeeds(once(child, 'exit'));
}

const succeeds = (work: Promise<unknown>): Promise<boolean> =>
  within(
    CLOSE_WAIT,
    work.then(
      () => true,
      () => false,
    ),
    () => false,
  );
