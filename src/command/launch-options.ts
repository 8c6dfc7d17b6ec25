import type { LaunchOptions } from 'puppeteer-core';
import type { BrowserName } from '../automation/browsers/names.ts';
import { NO_PAGE_CACHE, THRIFTY_PREFS } from '../automation/browsers/thrift.ts';
import type { ReadyOptions } from '../layout/search/ready.ts';
import type { CheckOptions } from './options.ts';

const START_WAIT = 60_000;

/** Where the pages are searched, a scrollbar takes room as on a desktop. `check` needs no content, only sheets. */
export type BrowserOptions = CheckOptions & { isSearched?: boolean } & Pick<ReadyOptions, 'needsContent'>;

/** The default sizes of text and of code, in CSS pixels. */
const FONT_SIZES = { text: 16, code: 13 };
const SCROLLBAR_WIDTH = 15;

export function launchOptionsOf(name: BrowserName, profile: string, options: BrowserOptions): LaunchOptions {
  const { viewport, timeout, browserArgs, textSize, isSearched } = options;
  const [text, code] = [FONT_SIZES.text, FONT_SIZES.code].map((size) => Math.round((size * textSize) / 100));
  const fonts =
    textSize === 100 ? [] : [`--blink-settings=defaultFontSize=${text},defaultFixedFontSize=${code}`];
  const scripts =
    textSize === 100
      ? []
      : ['x-western', 'x-unicode', 'x-cyrillic', 'el', 'he', 'ar', 'th', 'ja', 'ko', 'zh-CN', 'zh-TW'];
  return {
    // Each target opens a window of its own, so a first one would only cost time.
    args:
      name === 'chrome'
        ? ['--no-startup-window', ...NO_PAGE_CACHE.chromeFlags, ...fonts, ...browserArgs]
        : ['--kiosk', ...browserArgs],
    ignoreDefaultArgs: isSearched ? ['--hide-scrollbars'] : [],
    userDataDir: profile,
    acceptInsecureCerts: options.acceptsAnyCertificate,
    waitForInitialPage: name !== 'chrome',
    defaultViewport: viewport,
    extraPrefsFirefox: {
      ...THRIFTY_PREFS,
      ...NO_PAGE_CACHE.prefs,
      // As in headless Chromium, an overlay scrollbar takes nothing from the page's width.
      'ui.useOverlayScrollbars': isSearched ? 0 : 1,
      'widget.non-native-theme.scrollbar.size.override': SCROLLBAR_WIDTH,
      // A link may turn out to be a download, which then goes with the profile.
      'browser.download.folderList': 2,
      'browser.download.dir': profile,
      ...Object.fromEntries(
        scripts.flatMap((script) => [
          [`font.size.variable.${script}`, text],
          [`font.size.monospace.${script}`, code],
        ]),
      ),
    },
    timeout: START_WAIT,
    protocolTimeout: timeout + START_WAIT,
    downloadBehavior: name === 'chrome' ? { policy: 'deny' } : undefined,
    // Puppeteer's own handlers would leave the profile behind.
    handleSIGINT: false,
    handleSIGTERM: false,
    handleSIGHUP: false,
  };
}
