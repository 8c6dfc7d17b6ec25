// `--setup`: the user's own module, which signs in or accepts a banner.
import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { BrowserContext, Page } from 'puppeteer-core';
import { within } from '../../collections/deadline.ts';
import { CommandError, causeOf } from '../command-error.ts';
import type { Address } from '../local/server.ts';
import { newPage } from '../tab/new-page.ts';
import type { Session } from './session.ts';

export interface Setup {
  path: string;
  work(page: Page): unknown;
}

const inTime = <Result>(path: string, timeout: number, work: Promise<Result>): Promise<Result> =>
  within(timeout, work, () => {
    throw new CommandError(
      `--setup ${path} did not end within ${timeout / 1000} s. Raise --timeout if it is just slow.`,
    );
  });

export async function loadSetup(path: string, timeout: number): Promise<Setup> {
  if (!existsSync(path)) throw new CommandError(`--setup ${path} could not be read: there is no such file.`);
  const loading = import(pathToFileURL(path).href).catch((error) => {
    throw new CommandError(`--setup ${path} could not be loaded: ${causeOf(error)}`);
  });
  const { default: exported } = await inTime(path, timeout, loading);
  // A module that was compiled to CommonJS has its default one level further in.
  const work = exported?.default ?? exported;
  if (typeof work === 'function') return { path, work };
  throw new CommandError(
    `--setup ${path} has no function as its default export. Write: export default async (page) => { … }`,
  );
}

/** Gives the module a page that shows the first target, and keeps what it leaves there. */
export async function runSetup(
  { path, work }: Setup,
  context: BrowserContext,
  address: Address,
  session: Session,
  timeout: number,
): Promise<void> {
  const run = async (): Promise<void> => {
    const page = await newPage(context, address);
    await session.startVisit(page, address, false);
    // A page that refuses a stranger is why there is a setup.
    await page.goto(address.url, { timeout: timeout / 2 }).catch(() => {});
    const authenticate = page.authenticate.bind(page);
    page.authenticate = (credentials) => {
      if (credentials) session.addCredentials(new URL(address.url).origin, credentials);
      return authenticate(credentials);
    };
    try {
      await work(page);
    } catch (error) {
      throw new CommandError(`--setup ${path} failed: ${causeOf(error)}`);
    }
    // Its last step is often a click, whose answer is still on its way.
    await page.waitForNetworkIdle({ idleTime: 300, timeout: 3000 }).catch(() => {});
    await session.takeFrom(page, address).catch((error) => {
      throw new CommandError(`The session of --setup ${path} could not be kept: ${causeOf(error)}`);
    });
  };
  await inTime(path, timeout, run());
}
