import assert from 'node:assert/strict';
import { test } from 'node:test';
import { withEachDriver } from '../../support/drivers.js';
import { definitionOf, html, isGreen, style, when } from '../../support/pages.js';
import { eventually, retry } from '../../support/wait.js';

const PAGE = html(`<script>const first = matchMedia('(light-level: dim)').matches</script>
  ${style(`@custom-media --dim (light-level: dim); ${when('(--dim)')}`)}`);

withEachDriver('attach on a browser context', (suite) => {
  test('it covers old pages, new tabs and popups from their first script, and leaves them all', async (t) => {
    const { site, browser, driver } = suite;
    site.serve({ '/': PAGE, '/popup': PAGE, '/alone': PAGE });
    const context = await (driver === 'puppeteer'
      ? browser.createBrowserContext()
      : browser.browser().newContext());
    t.after(() => context.close());
    const visit = async (page) => {
      await page.goto(site.url());
      return page;
    };
    const old = await visit(await context.newPage());
    const media = await suite.attach(context);
    await media.emulate({ 'light-level': 'dim' });
    const tab = await visit(await context.newPage());
    const opened = async (path, features) => {
      await tab.evaluate(`void open('${path}', '', '${features}')`);
      return retry(async () => {
        const page = (await context.pages()).find((each) => each.url() === site.url(path));
        assert.equal(await page.evaluate('document.readyState'), 'complete');
        return page;
      });
    };
    const popup = await opened('/popup', '');
    const alone = await opened('/alone', 'noopener');
    const pages = [old, tab, popup, alone];
    const colours = () => Promise.all(pages.map((page) => isGreen(page)));

    assert.deepEqual(await Promise.all(pages.map((page) => page.evaluate('first'))), [
      false,
      true,
      true,
      true,
    ]);
    await media.ready();
    assert.deepEqual(await colours(), [true, true, true, true]);
    const report = await media.report(popup);
    assert.deepEqual([report.url, definitionOf(report, '--dim').value], [site.url('/popup'), true]);
    assert.equal((await media.explain(popup, '(--dim)')).matches, true);
    assert.equal((await media.explain('not (--dim)', popup)).matches, false);
    assert.deepEqual((await media.breakpoints(tab))[0].names, ['--dim']);
    await assert.rejects(media.report(), { name: 'TypeError', message: /one of its pages/ });

    const outsider = await visit(await suite.newPage());
    assert.equal(await outsider.evaluate("'customMedia' in CSS"), false);
    await assert.rejects(media.report(outsider), /one of its pages/);

    await Promise.all([media.reset(), pages.pop().close()]);
    assert.deepEqual(await colours(), [false, false, false]);
    await media.emulate({ 'light-level': 'dim' });
    await media.detach();
    assert.deepEqual(await colours(), [false, false, false]);
    await popup.reload();
    for (const page of [popup, await visit(await context.newPage())])
      await eventually(() => page.evaluate("'customMedia' in CSS"), false);
    await assert.rejects(media.reset(), /context has been detached/);
  });
});
