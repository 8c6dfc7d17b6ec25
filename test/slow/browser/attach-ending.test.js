import assert from 'node:assert/strict';
import { test } from 'node:test';
import { withEachDriver } from '../../support/drivers.js';
import { navigateBy } from '../../support/leaving.js';
import { codesOf, html, isGreen, link, problemOf, style, when } from '../../support/pages.js';
import { heldBack, ON } from '../../support/styles.js';
import { eventually } from '../../support/wait.js';

const LINKED = { '/': html(link('/a.css')), '/a.css': ON + when('(--a)') };

/** Takes away all that a library or a fake clock might replace. */
const REPLACER = `<script>{
  const never = () => {};
  window.Promise = class { then() {} };
  for (const name of ['then', 'catch', 'finally']) (async () => {})().constructor.prototype[name] = never;
  Object.assign(window, { setTimeout: never, queueMicrotask: never, requestAnimationFrame: never });
  Object.assign(EventTarget.prototype, { addEventListener: never, dispatchEvent: never });
}</script>`;

withEachDriver('every call of attach ends', (context) => {
  const { name, driver } = context;

  test('a frame that may not run scripts is read where it can be, and is otherwise reported', async () => {
    const frames = '<iframe sandbox src="/linked"></iframe><iframe sandbox src="/inline"></iframe>';
    const { page, media } = await context.open({
      ...LINKED,
      '/': html(style(when('(hover: none) and (pointer: coarse)')), `<p id="t">x</p>${frames}`),
      '/linked': LINKED['/'],
      '/inline': html(style(ON)),
    });
    await media.emulate({ hover: 'none', pointer: 'coarse' });
    assert.equal(await isGreen(page), true);
    const report = await media.report();
    const paths = report.frames.map(({ url }) => new URL(url).pathname).sort();
    // Firefox runs our timers and listeners there.
    if (name === 'firefox') assert.deepEqual([paths, codesOf(report)], [['/inline', '/linked'], []]);
    else {
      assert.deepEqual([paths, codesOf(report)], [['/inline'], ['unreachable-frame']]);
      assert.match(
        problemOf(report, 'unreachable-frame').message,
        /\/linked is left out.*sandbox forbids scripts/,
      );
    }
    await media.detach();
    assert.equal(await isGreen(page), false);
    // Firefox reports the frame's request for its sheet as an error, though no script gets one.
    if (name === 'firefox')
      for (const error of context.errors.splice(0)) assert.match(error, /^Cross-Origin Request Blocked/);
  });

  if (name === 'chrome') {
    test('with JavaScript turned off, calls reject with that cause, and detach resolves', async (t) => {
      context.site.serve(LINKED);
      const own =
        driver === 'playwright' && (await context.browser.browser().newContext({ javaScriptEnabled: false }));
      if (own) t.after(() => own.close());
      const page = await (own || context).newPage();
      if (!own) await page.setJavaScriptEnabled(false);
      const media = await context.attach(page);
      await page.goto(context.site.url());
      for (const call of [media.ready, media.report, media.breakpoints, () => media.emulate({ '--a': true })])
        await assert.rejects(call(), /can't run in this document: JavaScript is turned off/);
      await media.detach();
    });
  }

  test('a page that is stuck makes a call reject with the likely causes, and later calls work', async () => {
    const { page, media } = await context.open(LINKED, { timeout: 4000 });
    await page.evaluate(`void setTimeout(() => {
      navigator.sendBeacon('/stuck');
      for (const end = Date.now() + 7000; Date.now() < end; );
    })`);
    await eventually(() => context.site.requests.some(({ path }) => path === '/stuck'), true);
    await assert.rejects(
      media.report(),
      /did not answer within 4 s\. A dialog may be open, a script may never end/,
    );
    await eventually(async () => (await media.report()).definitions.length, 1);
  });

  test('detach resolves, and a call that waits rejects, if the page closes meanwhile', async () => {
    const first = await context.open(LINKED, { emulate: { width: 375 } });
    await Promise.all([first.media.detach(), first.page.close()]);
    const second = await context.open(LINKED, { emulate: { width: 375 } });
    await Promise.all([second.page.close(), second.media.detach()]);

    const { page, media } = await context.open({ ...LINKED, '/held.css': heldBack('') });
    await page.evaluate(`document.head.insertAdjacentHTML('beforeend', '${link('/held.css')}')`);
    const calls = Promise.all([assert.rejects(media.ready(), /closed/i), media.detach()]);
    await page.close();
    await calls;
  });

  test('a page may replace promises, timers and the methods of EventTarget', async () => {
    const { media } = await context.open({ ...LINKED, '/': html(REPLACER + link('/a.css')) });
    await media.emulate({ width: 375, '--b': true });
    assert.equal((await media.report()).definitions.find((each) => each.name === '--a').value, true);
    await media.detach();
  });

  test('a page that comes back from the back-forward cache has the settings of now, and none after detach', async () => {
    const page = html(
      `${style(when('(width < 500px)'))}<script>onpageshow = (event) => window.isBack = event.persisted</script>`,
    );
    const opened = await context.open({ '/': page, '/next': page });
    const leaveAndReturn = async (meanwhile) => {
      await navigateBy(opened.page, "isBack = null; location.href = '/next'");
      await eventually(() => opened.page.evaluate('[location.pathname, window.isBack]'), ['/next', false]);
      await meanwhile();
      await navigateBy(opened.page, 'history.back()');
      // Playwright turns the cache off.
      await eventually(
        () => opened.page.evaluate('[location.pathname, window.isBack]'),
        ['/', driver === 'puppeteer'],
      );
    };
    await leaveAndReturn(() => opened.media.emulate({ width: 375 }));
    await eventually(() => isGreen(opened.page), true);
    await leaveAndReturn(() => opened.media.detach());
    const query = await opened.page.evaluate('document.styleSheets[0].cssRules[0].media.mediaText');
    assert.deepEqual([await isGreen(opened.page), query], [false, '(width < 500px)']);
  });

  if (name === 'chrome') {
    test('after a crash, calls reject and name it', { timeout: 180_000 }, async () => {
      // With this limit, a call that waited for an answer would outlast the test's own.
      const { page, media } = await context.open(LINKED, { timeout: 600_000, host: 'other.example' });
      const session = await (driver === 'puppeteer'
        ? page.createCDPSession()
        : page.context().newCDPSession(page));
      const crashed = new Promise((resolve) =>
        page.once(driver === 'puppeteer' ? 'error' : 'crash', resolve),
      );
      session.send('Page.crash').catch(() => {});
      await Promise.all([assert.rejects(crashed.then(media.report), /The page has crashed/), crashed]);
      await assert.rejects(media.detach(), /The page has crashed/);
    });
  }

  if (driver !== 'playwright') return;

  test('detach gives the page its own emulateMedia back', async () => {
    const page = await context.newPage();
    const { emulateMedia } = page;
    const [one, other] = [await context.attach(page), await context.attach(page)];
    await Promise.all([one.detach(), other.detach()]);
    assert.deepEqual([page.emulateMedia, Object.hasOwn(page, 'emulateMedia')], [emulateMedia, false]);
  });

  test("a fake clock that stands still doesn't hold up a sheet that is loading", async (t) => {
    const own = await context.browser.browser().newContext();
    t.after(() => own.close());
    await own.clock.install({ time: 0 });
    await own.clock.pauseAt(100_000);
    context.site.serve({ ...LINKED, '/': html(style('')) });
    const page = await own.newPage();
    const media = await context.attach(page);
    await page.goto(context.site.url());
    await page.evaluate(`document.styleSheets[0].insertRule('@import "/a.css"')`);
    await media.ready();
    assert.equal(await isGreen(page), true);
  });

  for (const isEarly of [true, false]) {
    test(`what the test has set ${isEarly ? 'before' : 'after'} attach outlasts other sites and detach`, async (t) => {
      const own = await context.browser
        .browser()
        .newContext({ hasTouch: true, locale: 'fr-FR', timezoneId: 'Asia/Tokyo', userAgent: 'mine' });
      t.after(() => own.close());
      const script = `<script>
        const settings = () => [
          ...['print', '(prefers-color-scheme: dark)', '(pointer: coarse)'].map((query) => matchMedia(query).matches),
          navigator.language, navigator.userAgent, Intl.DateTimeFormat().resolvedOptions().timeZone,
        ];
        const first = settings();
      </script>`;
      const frame = `<iframe src="${context.site.url('/frame', 'other.example')}"></iframe>`;
      context.site.serve({ '/': html(script, frame), '/frame': html(script) });
      const page = await own.newPage();
      const set = () => page.emulateMedia({ media: 'print', colorScheme: 'dark' });
      if (isEarly) await set();
      const media = await context.attach(page);
      if (!isEarly) await set();
      const expected = [true, true, true, 'fr-FR', 'mine', 'Asia/Tokyo'];
      const assertKept = async () => {
        assert.deepEqual(await page.evaluate('[first, settings()]'), [expected, expected]);
        assert.equal(await page.frames()[1].evaluate("matchMedia('print').matches"), true);
      };
      for (const host of ['127.0.0.1', 'site.example']) {
        await page.goto(context.site.url('/', host));
        await media.report();
        await assertKept();
      }
      await media.detach();
      await assertKept();
      await page.goto(context.site.url('/', 'cdn.example'));
      await assertKept();
      await page.emulateMedia({ media: null });
      await page.goto(context.site.url());
      assert.equal(await page.evaluate('first[0]'), false);
    });
  }
});
