import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { detectBrowserPlatform, install, resolveBuildId } from '@puppeteer/browsers';
import { cacheDirectory, findBrowser, VARIABLES } from '../src/automation/browsers/find.ts';

const DEBIAN_PACKAGES = { chrome: 'chromium', firefox: 'firefox-esr' };

const hasApt = () => existsSync('/usr/bin/apt-get');
export const canInstallPackages = () => hasApt() && process.getuid?.() === 0;

export function installPackages(...names) {
  console.log(`Installing Debian's ${names.join(', ')}…`);
  const options = {
    stdio: ['ignore', 'ignore', 'inherit'],
    env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
  };
  spawnSync('apt-get', ['update', '-qq'], options);
  spawnSync('apt-get', ['install', '-y', '-qq', ...names], options);
}

/** Returns why it failed, or null. */
async function download(browser) {
  try {
    const buildId = await resolveBuildId(browser, detectBrowserPlatform(), 'stable');
    const { executablePath } = await install({
      browser,
      buildId,
      cacheDir: cacheDirectory(),
      downloadProgressCallback: 'default',
    });
    const starts = process.platform !== 'linux' || spawnSync(executablePath, ['--version']).status === 0;
    return starts ? null : 'it does not start, for want of system libraries';
  } catch (error) {
    return error.message || error.code;
  }
}

/** The browser's executable. Gets one if there is none, or ends the process with the command to run. */
export async function provideBrowser(name) {
  const found = await findBrowser(name).catch((error) => fail(error.message));
  if (found) return found;

  console.log(`No ${name} was found. Downloading one with Puppeteer into ${cacheDirectory()}…`);
  const failure = await download(name);
  if (failure) console.log(`The download failed: ${failure}`);
  if (failure && canInstallPackages()) installPackages(DEBIAN_PACKAGES[name]);
  const provided = !failure || canInstallPackages() ? await findBrowser(name) : null;
  const command = hasApt()
    ? `sudo apt-get install ${DEBIAN_PACKAGES[name]}`
    : `npx @puppeteer/browsers install ${name}@stable --path "${cacheDirectory()}"`;
  return (
    provided ??
    fail(`There is no ${name} to run. Set ${VARIABLES[name]} to its executable, or install it:\n  ${command}`)
  );
}

function fail(message) {
  console.error(message);
  process.exit(1);
}
