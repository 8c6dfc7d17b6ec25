import assert from 'node:assert/strict';
import { test } from 'node:test';
import { attach } from '../../../dist/puppeteer.js';
import { html, inEachBrowser, isGreen, link, problemOf, when } from '../../support/pages.js';

const SECRET = `@custom-media --secret true; ${when('(--secret)')}`;

/** Listens in on the evaluator, as a hostile page can, to get hold of the mailbox at Node's next call. */
function stealMailbox() {
  const evaluator = window[Symbol.for('custom-media-devtools')];
  const clientOf = evaluator.clientOf.bind(evaluator);
  evaluator.clientOf = (id) => {
    window.mailbox = clientOf(id).host;
    return clientOf(id);
  };
}

/** Asks Node for a URL's text in the evaluator's name. */
const forge = (page, url) =>
  page.evaluate((url) => window.mailbox.read({ url, encoding: 'utf-8' }, true), url);

inEachBrowser('what attach reads for a page', (context) => {
  // Firefox reports each refused request as an error of the page, so these pages are not watched for errors.
  async function open(t, files, options) {
    context.site.serve(files);
    const page = await context.browser.newPage();
    t.after(() => page.close());
    const media = await attach(page, options);
    await page.goto(context.site.url());
    await page.evaluate(stealMailbox);
    await media.ready();
    return { page, media };
  }
  const redirectTo = (location) => ({ status: 302, headers: { location } });

  test("a forged question gets the page's own sheet, and causes no request to another origin", async (t) => {
    context.cdn.serve({ '/secret.css': SECRET });
    const { page } = await open(t, { '/': html(''), '/own.css': 'p {}' });
    assert.equal((await forge(page, context.site.url('/own.css'))).text, 'p {}');
    assert.equal(await forge(page, context.cdn.url('/secret.css')), null);
    assert.deepEqual(context.cdn.requests, []);
  });

  test('a sheet of another origin that the page has linked stays closed to it, and is reported', async (t) => {
    context.cdn.serve({ '/secret.css': SECRET });
    const url = context.cdn.url('/secret.css');
    const { page, media } = await open(t, { '/': html(link(url)) });
    assert.equal(await forge(page, url), null);
    const report = await media.report();
    assert.deepEqual([report.definitions, problemOf(report, 'unreadable-sheet').allow], [[], url]);
  });

  test('a redirect to another origin gets the page nothing, linked or asked for', async (t) => {
    context.cdn.serve({ '/secret.css': SECRET, '/asked.css': SECRET });
    const { page, media } = await open(t, {
      '/': html(link('/linked.css')),
      '/linked.css': redirectTo(context.cdn.url('/secret.css')),
      '/asked.css': redirectTo(context.cdn.url('/asked.css')),
      '/gone.css': redirectTo(context.cdn.url('/gone.css')),
    });
    for (const path of ['/linked.css', '/asked.css', '/gone.css'])
      assert.equal(await forge(page, context.site.url(path)), null);
    assert.deepEqual((await media.report()).definitions, []);
    assert.deepEqual(
      context.cdn.requests.filter(({ path }) => path !== '/secret.css'),
      [],
    );
  });

  test('a list of URLs opens those sheets and no others', async (t) => {
    context.cdn.serve({ '/allowed.css': SECRET, '/other.css': '@custom-media --other true;' });
    const [allowed, other] = ['/allowed.css', '/other.css'].map((path) => context.cdn.url(path));
    const { page, media } = await open(
      t,
      { '/': html(link(allowed) + link(other)) },
      { readCrossOrigin: [allowed] },
    );
    assert.equal(await isGreen(page), true);
    assert.deepEqual(
      (await media.report()).definitions.map(({ name }) => name),
      ['--secret'],
    );
    assert.equal(await forge(page, other), null);
  });

  test('leave for all sheets covers nothing that is not CSS, and no local file', async (t) => {
    context.cdn.serve({ '/linked.css': SECRET, '/data': 'private' });
    const { page } = await open(
      t,
      { '/': html(link(context.cdn.url('/linked.css'))) },
      { readCrossOrigin: true },
    );
    assert.equal(await isGreen(page), true);
    assert.equal((await forge(page, context.cdn.url('/data')))?.text, undefined);
    assert.equal(await forge(page, import.meta.url), null);
  });
});
