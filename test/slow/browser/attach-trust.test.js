import assert from 'node:assert/strict';
import { test } from 'node:test';
import { withEachDriver } from '../../support/drivers.js';
import { html, isGreen, link, problemOf, when } from '../../support/pages.js';

const SECRET = `@custom-media --secret true; ${when('(--secret)')}`;

const STRICT = { 'content-security-policy': "connect-src 'none'" };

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

withEachDriver('what attach reads for a page', (context) => {
  // Firefox reports each refused request as an error of the page, so these pages are not watched for errors.
  async function open(t, files, options) {
    context.site.serve(files);
    const page = await context.browser.newPage();
    t.after(() => page.close());
    const media = await context.attach(page, options);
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

  /** A sheet that only a request with the cookie gets. The page's server sets that for every port of its host. */
  const forMembers = (headers) => (request, response) =>
    request.headers.cookie?.includes('member=yes')
      ? response.writeHead(200, { 'content-type': 'text/css', ...headers }).end(SECRET)
      : response.writeHead(403).end();
  const withCookie = (body, headers) => ({ body, headers: { 'set-cookie': 'member=yes', ...headers } });

  test('a sheet that takes cookies to get is not shared by `*`, linked or behind a redirect', async (t) => {
    const sheet = forMembers({ 'access-control-allow-origin': '*' });
    context.cdn.serve({ '/a.css': sheet, '/b.css': sheet });
    const urls = [context.cdn.url('/a.css'), context.site.url('/moved.css')];
    const { page, media } = await open(t, {
      '/': withCookie(html(urls.map((url) => link(url)).join(''))),
      '/moved.css': redirectTo(context.cdn.url('/b.css')),
    });
    assert.deepEqual((await media.report()).definitions, []);
    await page.evaluate("document.cookie = 'member=; max-age=0'");
    for (const url of urls) assert.equal(await forge(page, url), null);
  });

  test('a sheet that takes cookies works where its server shares it with credentials, or the user allows it', async (t) => {
    const url = context.cdn.url('/a.css');
    const credentials = {
      'access-control-allow-origin': context.site.url(''),
      'access-control-allow-credentials': 'true',
    };
    for (const [headers, options] of [
      [credentials, {}],
      [{ 'access-control-allow-origin': '*' }, { readCrossOrigin: [url] }],
    ]) {
      context.cdn.serve({ '/a.css': forMembers(headers) });
      const { page } = await open(t, { '/': withCookie(html(link(url))) }, options);
      assert.equal(await isGreen(page), true);
    }
  });

  test('under a strict policy, a shared sheet is read from a host that only the browser can find', async (t) => {
    context.cdn.serve({ '/a.css': { body: SECRET, headers: { 'access-control-allow-origin': '*' } } });
    const { page } = await open(t, {
      '/': { body: html(link(context.cdn.url('/a.css', 'cdn.example'))), headers: STRICT },
    });
    assert.equal(await isGreen(page), true);
  });

  /** Opens a page under a strict policy, with the test's own answer to each request for `/a.css`. */
  async function openIntercepted(t, url, answer, options) {
    const real = { '/a.css': '@custom-media --real true;' };
    context.cdn.serve(real);
    context.site.serve({ ...real, '/': { body: html(link(url)), headers: STRICT } });
    const page = await context.browser.newPage();
    t.after(() => page.close());
    await context.intercept(page, (each) => each === url && answer);
    const media = await context.attach(page, options);
    await page.goto(context.site.url());
    const { definitions } = await media.report();
    const requests = [...context.site.requests, ...context.cdn.requests].filter(
      ({ path }) => path === '/a.css',
    );
    assert.deepEqual(requests, []);
    return definitions.map(({ name }) => name);
  }
  const MOCK = { contentType: 'text/css; charset=utf-8', body: '@custom-media --größe true;' };

  test("a sheet that the test has answered itself is the one that is read, and its server isn't asked", async (t) => {
    assert.deepEqual(await openIntercepted(t, context.site.url('/a.css'), MOCK), ['--größe']);
    assert.deepEqual(await openIntercepted(t, context.cdn.url('/a.css'), MOCK, { readCrossOrigin: true }), [
      '--größe',
    ]);
  });

  test('a sheet that the test has refused is not read from its server', async (t) => {
    for (const answer of ['abort', { status: 404, body: 'Gone' }])
      assert.deepEqual(await openIntercepted(t, context.site.url('/a.css'), answer), []);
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
