import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { BROWSERS, inFirstBrowser } from '../../support/browsers.js';
import { check, complaintsIn, folderWith, lastLineOf } from '../../support/command.js';
import { html, link } from '../../support/pages.js';
import { redirect, serverFor } from '../../support/server.js';
import { filesIn, sheetIn, shots } from '../../support/shots.js';

const pageWith = (...links) =>
  html(link('/app.css'), links.map(([href, text = 'More']) => `<a href="${href}">${text}</a>`).join(' '));

const listOf = (root, item, paths) =>
  `<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">${paths.map((path) => `<${item}><loc>https://site.example${path}</loc></${item}>`).join('')}</${root}>`;

const SITE = {
  '/': pageWith(
    ['/#top'],
    ['/docs/start#a'],
    ['/docs/start#b'],
    ['/logout'],
    ['/bye', 'Sign out'],
    ['/a.pdf'],
    ['/data'],
    ['/gone'],
  ),
  '/docs/start': pageWith(['/'], ['/about.html']),
  '/about.html': pageWith(),
  '/data': { body: '{}', headers: { 'content-type': 'application/json' } },
  '/app.css': '@media (--gone) { p { top: 0 } }',
  '/sitemap.xml': listOf('sitemapindex', 'sitemap', ['/pages.xml.gz']),
  '/pages.xml.gz': gzipSync(listOf('urlset', 'url', ['/docs/start', '/about.html'])),
  '/bad/sitemap.xml': '<urlset>',
};

describe('many pages', () => {
  for (const browser of BROWSERS) {
    test(`in ${browser}, a crawl takes each page once, and nothing else`, async (t) => {
      const [site, cwd] = [await serverFor(t, SITE), folderWith(t)];
      const { stdout, stderr } = await shots(cwd, site.url(), '--crawl', '--browser', browser);
      assert.deepEqual(filesIn(cwd), [
        '1280px.png',
        'about--1280px.png',
        'docs-start--1280px.png',
        'index.html',
      ]);
      assert.deepEqual(
        site.requests.filter(({ path }) => ['/logout', '/bye', '/a.pdf'].includes(path)),
        [],
      );
      assert.deepEqual([stdout.match(/--gone is not defined/g).length, complaintsIn(stderr)], [1, []]);
      assert.match(stderr, /\[\d\/\d\] .*about\.html/);
      assert.match(lastLineOf(stdout), /in 3 pages\..*links lead to no page: \S+gone \(HTTP 404\)/);
      assert.match(sheetIn(cwd), /<nav.*3 pages.*docs\/start.*about\.html.*<\/nav>/s);
    });

    inFirstBrowser(browser)(
      `in ${browser}, a sitemap gives its pages on its own origin, and a broken one spares the rest`,
      async (t) => {
        const site = await serverFor(t, SITE);
        const targets = ['/bad/sitemap.xml', '/sitemap.xml'].map((path) => site.url(path));
        const { code, stdout, stderr } = await check(undefined, ...targets, '--json', '--browser', browser);
        assert.deepEqual(
          JSON.parse(stdout).map(({ url }) => url),
          [site.url('/docs/start'), site.url('/about.html')],
        );
        assert.match(complaintsIn(stderr).join(), /bad\/sitemap\.xml: .*not a well-formed sitemap/);
        assert.equal(code, 2);
      },
    );
  }

  test('a sitemap is known by its content, also behind a redirect, and with --root it means local files', async (t) => {
    const list = { body: listOf('urlset', 'url', ['/about.html']), headers: { 'content-type': 'text/xml' } };
    const site = await serverFor(t, { ...SITE, '/map': redirect('/list'), '/list': list });
    const cwd = folderWith(t, { 'dist/about.html': html(''), 'dist/map.txt': 'https://site.example/about' });
    const urlsOf = async (...args) =>
      JSON.parse((await check(cwd, ...args, '--json')).stdout).map(({ url }) => url);
    assert.deepEqual(await urlsOf(site.url('/map')), [site.url('/about.html')]);
    assert.match(`${await urlsOf('dist/map.txt', '--root', 'dist')}`, /^file:.*dist\/about\.html$/);
  });

  test('a crawl says when it stops at its limit', async (t) => {
    const site = await serverFor(t, SITE);
    const { stdout } = await check(undefined, site.url(), '--crawl', '2');
    assert.match(lastLineOf(stdout), /in 2 pages\. It stopped at the limit of 2 pages/);
  });
});
