import assert from 'node:assert/strict';
import { test } from 'node:test';
import { attach } from '../../../dist/puppeteer.js';
import { withEachDriver } from '../../support/drivers.js';
import { navigateBy } from '../../support/leaving.js';
import { definitionOf, html, inEachBrowser, isGreen, link, style, when } from '../../support/pages.js';
import { heldBack } from '../../support/styles.js';
import { eventually } from '../../support/wait.js';

const DIM = html(style(when('(light-level: dim)')));
const DEFINED = { '/': html(link('/a.css')), '/a.css': `@custom-media --a true; ${when('(--a)')}` };

withEachDriver('attach', (context) => {
  test('after goto, it brings a loaded page to life with no reload', async () => {
    context.site.serve(DEFINED);
    const page = await context.newPage();
    await page.goto(context.site.url());
    assert.equal(await isGreen(page), false);
    await (await context.attach(page)).ready();
    assert.equal(await isGreen(page), true);
    assert.equal(context.site.requests.filter(({ path }) => path === '/').length, 1);
  });

  test("before goto, the page's first script sees the emulation", async () => {
    const script = "<script>window.seen = matchMedia('(light-level: dim) and (--n > 4)').matches</script>";
    const { page } = await context.open(html(script), { emulate: { 'light-level': 'dim', '--n': 5 } });
    assert.equal(await page.evaluate('seen'), true);
  });

  test('ready() waits for a link that has its sheet, but has not fired its load event', async () => {
    const imported = heldBack('@custom-media --a true;');
    const { page, media } = await context.open({
      '/': html(style(when('(--a)'))),
      '/a.css': '@import "b.css";',
      '/b.css': imported,
    });
    await page.evaluate(() =>
      document.head.append(
        Object.assign(document.createElement('link'), { rel: 'stylesheet', href: '/a.css' }),
      ),
    );
    await eventually(() => context.site.requests.some(({ path }) => path === '/b.css'), true);
    let isReady = false;
    const ready = media.ready().then(() => {
      isReady = true;
    });
    // A call that doesn't wait is over after a few exchanges with the page. This one has to outlast many more.
    for (let exchange = 0; exchange < 30; exchange++) assert.equal(await isGreen(page), false);
    assert.equal(isReady, false);
    imported.release();
    await ready;
    assert.equal(await isGreen(page), true);
  });

  test('it covers a page that setContent wrote', async () => {
    const page = await context.newPage();
    const media = await context.attach(page);
    await media.emulate({ 'light-level': 'dim' });
    await page.setContent(DIM);
    await media.ready();
    assert.equal(await isGreen(page), true);
  });

  test('emulation lasts across a reload and a navigation to another site', async () => {
    const { page } = await context.open(DIM, { emulate: { 'light-level': 'dim' } });
    await page.reload();
    assert.equal(await isGreen(page), true);
    await page.goto(context.site.url('/', 'other.example'));
    assert.equal(await isGreen(page), true);
  });

  test('going back and forward gives the emulation of now, not that of the first visit', async () => {
    const { page, media } = await context.open({ '/': DIM, '/next': DIM });
    const travel = async (steps, path, green) => {
      await navigateBy(page, (delta) => void setTimeout(() => history.go(delta)), steps);
      await eventually(() => page.evaluate('location.pathname'), path);
      await eventually(() => isGreen(page), green);
    };
    await page.goto(context.site.url('/next'));
    await media.emulate({ 'light-level': 'dim' });
    await travel(-1, '/', true);
    await media.reset();
    await travel(1, '/next', false);
  });

  test('frames of each kind are emulated and reported, each with definitions of its own', async () => {
    const inner = (name) => html(style(`@custom-media ${name} true; ${when('(light-level: dim)')}`));
    context.cdn.serve({ '/': inner('--other') });
    const frames = `<iframe src="/same"></iframe><iframe src="${context.cdn.url('/', 'other.example')}"></iframe><iframe srcdoc='${inner('--inline')}'></iframe>`;
    const { page, media } = await context.open({
      '/': inner('--top') + frames,
      '/same': `${inner('--same')}<iframe src="/deep"></iframe>`,
      '/deep': inner('--deep'),
    });
    await media.emulate({ 'light-level': 'dim' });
    assert.deepEqual(await Promise.all(page.frames().map((frame) => isGreen(frame))), Array(5).fill(true));
    const namesIn = ({ definitions, frames }) => [
      ...definitions.map(({ name }) => name),
      ...frames.map(namesIn).sort(),
    ];
    assert.deepEqual(namesIn(await media.report()), [
      '--top',
      ['--inline'],
      ['--other'],
      ['--same', ['--deep']],
    ]);
  });

  test('a frame that is added later starts with the emulation', async () => {
    context.cdn.serve({ '/': DIM });
    const { page } = await context.open(DIM, { emulate: { 'light-level': 'dim' } });
    const src = context.cdn.url('/', 'other.example');
    await page.evaluate(
      (src) => document.body.append(Object.assign(document.createElement('iframe'), { src })),
      src,
    );
    await eventually(() => isGreen(page.frames()[1]), true);
  });

  test('detach restores the authored queries, leaves later pages alone, and ends the other methods', async () => {
    const { page, media } = await context.open(DEFINED, { emulate: { '--b': 1 } });
    await media.detach();
    await media.detach();
    assert.equal(await page.evaluate(() => document.styleSheets[0].cssRules[0].media.mediaText), '(--a)');
    await page.reload();
    assert.equal(await page.evaluate(() => 'customMedia' in CSS), false);
    await assert.rejects(media.report(), /has been detached\. Call attach\(page\) again/);
    await (await context.attach(page)).ready();
    assert.equal(await isGreen(page), true);
  });

  test("the page gets no user activation, so its beforeunload handler can't hold up the next goto", async () => {
    const script = `<script>onbeforeunload = (event) => event.preventDefault();
      onpagehide = () => { localStorage.activated = navigator.userActivation.hasBeenActive; };</script>`;
    const closed = '<div><template shadowrootmode="closed"></template></div>';
    // Playwright has no way into a child frame that isn't a gesture.
    const frame = context.driver === 'puppeteer' ? '<iframe src="/next"></iframe>' : '';
    context.site.serve({ ...DEFINED, '/': DEFINED['/'] + script + closed + frame, '/next': DIM });
    const page = await context.newPage();
    const dialogs = [];
    page.on('dialog', (dialog) => dialogs.push(dialog.type()) && dialog.accept());
    const media = await context.attach(page);
    await page.goto(context.site.url());
    await media.emulate({ '--a': false });
    await media.report();
    await page.goto(context.site.url('/next'));
    await eventually(() => page.evaluate('localStorage.activated'), 'false');
    assert.deepEqual(dialogs, []);
  });

  test('a beforeunload handler in a page with frames lets the next goto through', async () => {
    const script = '<script>onbeforeunload = (event) => event.preventDefault()</script>';
    const { page } = await context.open({ '/': `${script}<iframe src="/next"></iframe>`, '/next': DIM });
    await page.goto(context.site.url('/next'));
    assert.equal(page.url(), context.site.url('/next'));
  });

  test('closed shadow roots from the parser, and a strict policy, are no obstacle in any frame', async () => {
    const root = (name) => `<div><template shadowrootmode="closed">${link(`/${name}.css`)}</template></div>`;
    const strict = (body) => ({
      body: html(body),
      headers: {
        'content-security-policy':
          "script-src 'none'; connect-src 'none'; require-trusted-types-for 'script'",
      },
    });
    const sheets = Object.fromEntries(
      ['top', 'same', 'other'].map((name) => [`/${name}.css`, `@custom-media --${name} true;`]),
    );
    const { media } = await context.open({
      ...sheets,
      '/': strict(
        `${root('top')}<iframe src="/same"></iframe><iframe src="${context.site.url('/other', 'localhost')}"></iframe>`,
      ),
      '/same': strict(root('same')),
      '/other': strict(root('other')),
    });
    const top = await media.report();
    assert.deepEqual(
      [top, ...top.frames].flatMap(({ definitions }) => definitions.map(({ name }) => name)).sort(),
      ['--other', '--same', '--top'],
    );
  });

  test('of two attachments, the one that stays keeps the page alive', async () => {
    const { page, media } = await context.open(DEFINED);
    const second = await context.attach(page);
    await second.emulate({ '--a': false });
    assert.equal(await isGreen(page), false);
    await second.detach();
    assert.equal(definitionOf(await media.report(), '--a').value, true);
  });

  test('on a closed page, calls reject with that cause and detach resolves', async () => {
    const { page, media } = await context.open(DIM);
    await page.close();
    await assert.rejects(media.emulate({ '--a': true }), /The page has been closed/);
    await media.detach();
  });

  test('many pages at once each keep their own emulation', async () => {
    const values = [1, 2, 3, 4, 5, 6];
    const opened = await Promise.all(
      values.map((value) => context.open(html(style(when('(--n > 3)'))), { emulate: { '--n': value } })),
    );
    const seen = opened.map(async ({ page, media }) => [
      definitionOf(await media.report(), '--n').value,
      await isGreen(page),
    ]);
    assert.deepEqual(
      await Promise.all(seen),
      values.map((value) => [value, value > 3]),
    );
  });
});

inEachBrowser(
  'attach beside the installed extension',
  (context) => {
    test('the two share one evaluator, and the extension goes on after detach', async () => {
      const { page, media } = await context.open(DEFINED);
      await media.emulate({ '--a': false });
      assert.equal(await isGreen(page), false);
      assert.deepEqual(
        (await media.report()).definitions.map(({ name, emulated }) => [name, emulated]),
        [['--a', true]],
      );
      await page.reload();
      await media.ready();
      assert.equal(await isGreen(page), false);
      await media.detach();
      assert.equal(await isGreen(page), true);
    });

    test('it works on a site where the extension is off', async () => {
      const { page, media } = await context.open(DEFINED, { host: 'site.example' });
      assert.equal(await isGreen(page), true);
      await media.detach();
      assert.equal(await isGreen(page), false);
    });
  },
  { extension: true },
);

inEachBrowser(
  'a closed page',
  (context) => {
    test('leaves none of its scripts in the browser', async (t) => {
      const page = await context.newPage();
      const preload = t.mock.method(page, 'evaluateOnNewDocument');
      await (await attach(page)).emulate({ hover: 'none' });
      const scripts = await Promise.all(preload.mock.calls.map(({ result }) => result));
      assert.equal(scripts.length, 2);
      await page.close();
      for (const { identifier } of scripts) {
        const removal = context.browser.connection.send('script.removePreloadScript', { script: identifier });
        await assert.rejects(removal, /no such script/);
      }
    });
  },
  { browsers: ['firefox'] },
);
