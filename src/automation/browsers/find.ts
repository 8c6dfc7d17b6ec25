import { accessSync, constants, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { Browser, getInstalledBrowsers } from '@puppeteer/browsers';

export type BrowserName = 'chrome' | 'firefox';

export const BROWSER_NAMES: readonly BrowserName[] = ['chrome', 'firefox'];

/** The environment variable that names each browser's executable. */
export const VARIABLES = { chrome: 'CHROME_PATH', firefox: 'FIREFOX_PATH' } as const;

/** Where Puppeteer keeps the browsers that it downloads. */
export const cacheDirectory = (): string =>
  process.env.PUPPETEER_CACHE_DIR ?? join(homedir(), '.cache', 'puppeteer');

const PLACES = {
  chrome: {
    commands: ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'],
    applications: ['Google Chrome.app/Contents/MacOS/Google Chrome', 'Chromium.app/Contents/MacOS/Chromium'],
    programs: ['Google/Chrome/Application/chrome.exe', 'Chromium/Application/chrome.exe'],
  },
  firefox: {
    commands: ['firefox', 'firefox-esr', 'firefox-developer-edition'],
    applications: [
      'Firefox.app/Contents/MacOS/firefox',
      'Firefox Developer Edition.app/Contents/MacOS/firefox',
    ],
    programs: ['Mozilla Firefox/firefox.exe', 'Firefox Developer Edition/firefox.exe'],
  },
};

export function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Where the browser would be if it were installed in a usual way. */
export function usualPaths(name: BrowserName, platform = process.platform, env = process.env): string[] {
  const { commands, applications, programs } = PLACES[name];
  const inEach = (folders: (string | undefined)[], files: string[]): string[] =>
    files.flatMap((file) => folders.flatMap((folder) => (folder ? join(folder, file) : [])));
  if (platform === 'win32')
    return inEach([env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA], programs);
  const onPath = inEach(env.PATH?.split(delimiter) ?? [], commands);
  return platform === 'darwin'
    ? [...inEach(['/Applications', join(homedir(), 'Applications')], applications), ...onPath]
    : onPath;
}

/** The browser's executable, or null if there is none. Throws if its environment variable names none. */
export async function findBrowser(name: BrowserName): Promise<string | null> {
  const chosen = process.env[VARIABLES[name]];
  if (chosen && !isExecutable(chosen))
    throw new Error(`${VARIABLES[name]} is set to ${chosen}, which is not an executable file.`);
  const installed = chosen || usualPaths(name).find(isExecutable);
  if (installed) return installed;
  const downloaded = await getInstalledBrowsers({ cacheDir: cacheDirectory() });
  const wanted = name === 'chrome' ? Browser.CHROME : Browser.FIREFOX;
  return (
    downloaded.findLast(({ browser, executablePath }) => browser === wanted && isExecutable(executablePath))
      ?.executablePath ?? null
  );
}
