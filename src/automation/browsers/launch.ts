import puppeteer, { type Browser, type LaunchOptions } from 'puppeteer-core';
import { withoutDelayedAcks } from './acknowledge.ts';
import type { BrowserName } from './find.ts';

/** Puppeteer starts a browser as the leader of a process group of its own. */
function endGroup(leader: number | undefined): void {
  try {
    if (leader) process.kill(-leader, 'SIGKILL');
  } catch {
    // All its processes have ended.
  }
}

/** Starts a browser that makes no connections of its own. */
export async function launchBrowser(
  name: BrowserName,
  executablePath: string,
  options: LaunchOptions = {},
): Promise<Browser> {
  const args = [...(options.args ?? [])];
  if (name === 'chrome') {
    args.push('--disable-component-update', '--disable-quic');
    // Each window would start two processes for the menus of an address bar that nobody sees.
    if (options.headless !== false) args.push('--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup');
    // Chromium won't start as root with its sandbox. Everyone else keeps that protection.
    if (process.getuid?.() === 0) args.push('--no-sandbox');
  }
  const launch = (): Promise<Browser> =>
    puppeteer.launch({ browser: name, executablePath, pipe: name === 'chrome', ...options, args });
  const browser = await (name === 'firefox' ? withoutDelayedAcks(launch) : launch());
  // A helper that is still starting would outlive the browser, and make the profile anew once Puppeteer has removed it.
  const child = browser.process();
  if (process.platform !== 'win32') child?.prependOnceListener('exit', () => endGroup(child.pid));
  return browser;
}
