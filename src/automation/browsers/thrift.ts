// Most of a short visit's time goes to the browser's toolbar, its history and new processes. No page depends on those.

export const THRIFTY_PREFS = {
  'dom.ipc.processPrelaunch.enabled': false,
  'places.history.enabled': false,
  'browser.chrome.site_icons': false,
  'browser.sessionstore.max_tabs_undo': 0,
  'browser.newtab.preload': false,
  'browser.newtabpage.enabled': false,
  'browser.translations.enable': false,
  'browser.urlbar.formatting.enabled': false,
  'reader.parse-on-load.enabled': false,
};

/** With the back-forward cache, each navigation makes a new frame in the browser, and often a new process. */
export const NO_PAGE_CACHE = {
  chromeFlags: ['--disable-features=BackForwardCache,RenderDocument,SpareRendererForSitePerProcess'],
  prefs: { 'fission.bfcacheInParent': false, 'browser.sessionhistory.max_total_viewers': 0 },
};
