import assert from 'node:assert/strict';
import { test } from 'node:test';
import { attach } from '../../../dist/puppeteer.js';
import {
  definitionOf,
  html,
  inEachBrowser,
  isGreen,
  link,
  problemOf,
  style,
  when,
} from '../../support/pages.js';
import { becomesGreen, ON, troubleOf } from '../../support/styles.js';
import { eventually } from '../../support/wait.js';

const USE = when('(--a)');
const shared = (body) => ({ body, headers: { 'access-control-allow-origin': '*' } });
const linksOf = (page) => page.$$eval('link', (all) => all.length);

inEachBrowser('sheets from other origins', (context) => {
  const { open } = context;
  const cdn = (path) => context.cdn.url(path, 'localhost');
  /** Firefox logs a refused request as an error of the page, so these pages are not watched for errors. */
  async function openRefusing(t, files, options) {
    context.site.serve(typeof files === 'string' ? { '/': files } : files);
    const page = await context.browser.newPage();
    t.after(() => page.close());
    const media = await attach(page, options);
    await page.goto(context.site.url());
    await media.ready();
    return { page, media };
  }

  const BODY = '<p id="t">x<p id="before">x<p id="after">x';
  /** The CDN's rules have to beat the sheet before them, and lose to the one after. */
  const BEFORE = '#before { color: red }';
  const BETWEEN = `${ON} @media (--a) { #t, #before { color: green } #after { color: red } }`;
  const AFTER = '#after { color: green }';
  const colours = (page) => Promise.all(['#t', '#before', '#after'].map((id) => isGreen(page, id)));

  test('a linked sheet with CORS headers works in full, at its place in the cascade', async () => {
    context.cdn.serve({ '/a.css': shared(BETWEEN) });
    const { page, media } = await open(html(style(BEFORE) + link(cdn('/a.css')) + style(AFTER), BODY));
    assert.deepEqual(await colours(page), [true, true, true]);
    const report = await media.report();
    assert.deepEqual(troubleOf(report), []);
    assert.deepEqual(
      report.definitions.map(({ location, uses }) => [location.url, uses.length]),
      [[cdn('/a.css'), 1]],
    );
    await media.detach();
    assert.equal(await linksOf(page), 1);
    assert.equal(await page.evaluate('document.styleSheets[1].media.mediaText'), '');
  });

  test('an imported sheet with CORS headers works in full, at its place in the cascade', async () => {
    context.cdn.serve({ '/css/a.css': shared(`${BETWEEN} #t { background: url(dot.svg) }`) });
    const { page, media } = await open({
      '/': html(style(`@import "/before.css"; @import "${cdn('/css/a.css')}"; @import "/after.css";`), BODY),
      '/before.css': BEFORE,
      '/after.css': AFTER,
    });
    assert.deepEqual(await colours(page), [true, true, true]);
    assert.equal(
      await page.$eval('#t', (element) => getComputedStyle(element).backgroundImage),
      `url("${cdn('/css/dot.svg')}")`,
    );
    assert.equal(await page.evaluate('document.styleSheets[0].cssRules.length'), 3);
    const report = await media.report();
    assert.deepEqual(troubleOf(report), []);
    assert.equal(definitionOf(report, '--a').location.url, cdn('/css/a.css'));
  });

  test("the imports of a CDN's sheet work too", async () => {
    context.cdn.serve({
      '/a.css': shared('@import "names.css"; @import "rules.css" (--a);'),
      '/names.css': shared(ON),
      '/rules.css': shared(USE),
    });
    const { page, media } = await open(html(link(cdn('/a.css'))));
    assert.equal(await isGreen(page), true);
    const report = await media.report();
    assert.deepEqual([troubleOf(report), report.definitions.length], [[], 1]);
    await media.emulate({ '--a': false });
    assert.equal(await isGreen(page), false);
  });

  test('a sheet that is plain, only defines, or is linked with crossorigin gets no twin', async () => {
    context.cdn.serve({
      '/plain.css': shared('@media (width > 0px) { b { --x: 1; color: var(--y) } }'),
      '/names.css': shared(ON),
      '/rules.css': shared(USE),
    });
    const { page } = await open(
      html(link(cdn('/plain.css')) + link(cdn('/names.css')) + link(cdn('/rules.css'), 'crossorigin')),
    );
    assert.equal(await isGreen(page), true);
    assert.equal(await linksOf(page), 3);
  });

  test('a twin follows what the page does to the original', async () => {
    context.cdn.serve({ '/a.css': shared(USE), '/b.css': shared(when('not (--a)')) });
    const { page } = await open(html(style(ON) + link(cdn('/a.css'), 'id="a"') + style('b {}')));
    const steps = [
      ["a.media = 'print'", false],
      ["a.media = '(--a)'", true],
      ['a.sheet.disabled = true', false],
      ['a.sheet.disabled = false', true],
      ['a.disabled = true', false],
      ['a.disabled = false', true],
      [`document.head.insertAdjacentHTML('beforeend', '${style('#t { color: red }')}')`, false],
      ['document.head.append(a)', true],
      [`a.href = '${cdn('/b.css')}'`, false],
      [`a.href = '${cdn('/a.css')}'`, true],
      ['a.remove()', false],
    ];
    for (const [step, expected] of steps) {
      await page.evaluate(step);
      await becomesGreen(page, expected).catch(() => assert.fail(step));
    }
    await eventually(() => linksOf(page), 0);
  });

  test('a sheet without CORS headers is reported, stays hidden from the page, and spares the rest', async (t) => {
    context.cdn.serve({ '/a.css': '@custom-media --secret true;' });
    const { page, media } = await openRefusing(t, html(link(cdn('/a.css')) + style(ON + USE)));
    const report = await media.report();
    assert.equal(await isGreen(page), true);
    assert.equal(problemOf(report, 'unreadable-sheet').allow, cdn('/a.css'));
    assert.equal(await page.evaluate("matchMedia('(--secret)').matches"), false);
  });

  test("a sheet that emulation can't reach is reported", async (t) => {
    context.cdn.serve({ '/a.css': when('(prefers-contrast: more)') });
    const { page, media } = await openRefusing(t, html(link(cdn('/a.css'))));
    await media.emulate({ 'prefers-contrast': 'more' });
    const report = await media.report();
    assert.equal(await isGreen(page), false);
    assert.deepEqual(troubleOf(report), ['unreadable-sheet']);
    assert.match(problemOf(report, 'unreadable-sheet').message, /a\.css.*emulation doesn't reach it/);
  });

  test('a redirect to another origin makes nothing readable', async (t) => {
    context.cdn.serve({ '/a.css': ON });
    const { page, media } = await openRefusing(t, {
      '/': html(link('/a.css') + style(USE)),
      '/a.css': { status: 302, headers: { location: cdn('/a.css') } },
    });
    assert.ok(problemOf(await media.report(), 'unreadable-sheet'));
    assert.equal(await isGreen(page), false);
  });

  test('readCrossOrigin reads the sheets that it names, and no others', async (t) => {
    context.cdn.serve({ '/a.css': BETWEEN, '/b.css': '@custom-media --b true;' });
    const head = style(BEFORE) + link(cdn('/a.css')) + link(cdn('/b.css')) + style(AFTER);
    const { page, media } = await openRefusing(t, html(head, BODY), { readCrossOrigin: [cdn('/a.css')] });
    const report = await media.report();
    assert.deepEqual(await colours(page), [true, true, true]);
    assert.deepEqual(troubleOf(report), ['unreadable-sheet']);
    assert.equal(problemOf(report, 'unreadable-sheet').allow, cdn('/b.css'));
  });

  test('a strict policy with Trusted Types is no obstacle, and is not violated', async () => {
    const policy =
      "default-src 'none'; style-src 'self'; img-src 'self'; require-trusted-types-for 'script'; trusted-types 'none'";
    const { page, media } = await open({
      '/': { body: html(link('/a.css')), headers: { 'content-security-policy': policy } },
      '/a.css': `@import "b.css"; ${when('(--a) and (light-level: normal)')}`,
      '/b.css': ON,
    });
    assert.equal(await isGreen(page), true);
    assert.deepEqual(troubleOf(await media.report()), []);
    await media.emulate({ 'light-level': 'dim' });
    assert.equal(await isGreen(page), false);
    const violations = await page.evaluate(() => {
      const observer = new ReportingObserver(() => {}, { types: ['csp-violation'], buffered: true });
      observer.observe();
      return observer.takeRecords().map(({ body }) => body.blockedURL);
    });
    assert.deepEqual(violations, []);
  });

  test('a policy that forbids the twin of an import is reported, and the original stays', async (t) => {
    context.cdn.serve({ '/a.css': shared(`${ON} #t { color: green } @media (--a) { b { top: 0 } }`) });
    const { page, media } = await openRefusing(t, {
      '/': {
        body: html(link('/a.css')),
        headers: { 'content-security-policy': `style-src 'self' ${cdn('/')}` },
      },
      '/a.css': `@import "${cdn('/a.css')}";`,
    });
    const report = await media.report();
    assert.match(problemOf(report, 'unreadable-sheet').message, /refused/);
    assert.equal(definitionOf(report, '--a').value, true);
    assert.equal(await isGreen(page), true);
    assert.equal(await page.evaluate('document.styleSheets[0].cssRules.length'), 1);
  });
});
