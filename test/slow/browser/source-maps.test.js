import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { attach } from '../../../dist/puppeteer.js';
import { LIMITS } from '../../../src/report/limits.ts';
import {
  buildWithLightning,
  buildWithPostcss,
  compileWithPostcss,
  greenWhile,
  pageFor,
  rowsOf,
  SOURCE_ROWS,
  SOURCES,
  withMap,
} from '../../support/builds.js';
import { definitionOf, inEachBrowser, link, style } from '../../support/pages.js';

const { css, map } = await compileWithPostcss(SOURCES, 'app.css');
const siteWith = (json, how) => ({
  '/': pageFor(SOURCES, link('/app.css')),
  ...withMap('/app.css', css, json, how),
});

const UNREADABLE = {
  'a missing map': [
    { status: 404 },
    'unreadable-source-map',
    /app\.css\.map of app\.css could not be read: .*HTTP 404/,
  ],
  'a truncated map': [JSON.stringify(map).slice(0, 200), 'unreadable-source-map', /it is not valid JSON/],
  'JSON that is no map': ['{"mappings":7}', 'unreadable-source-map', /it is not a valid source map/],
  'a map whose sources are nowhere': [
    JSON.stringify({ ...map, sourcesContent: undefined }),
    'unreadable-source-map',
    /holds no sources/,
  ],
  'an oversized map': [
    Buffer.alloc(LIMITS.sourceMapSize + 1, ' '),
    'limit',
    /larger than the limit of 32 MB/,
  ],
};

inEachBrowser(
  'source maps',
  (context) => {
    const assertWorks = async (files) => {
      const opened = await context.open(files);
      const report = await opened.media.report();
      assert.deepEqual([rowsOf(report), report.problems], [SOURCE_ROWS, []]);
      assert.deepEqual(await greenWhile(opened, { '--narrow': true }), ['narrow', 'medium']);
    };

    test('an inline map is read', () => assertWorks(siteWith(map, 'inline')));

    test('a map that the SourceMap header names is read', () => assertWorks(siteWith(map, 'header')));

    test('an inline map is read under a policy that forbids every fetch', () => {
      const files = siteWith(map, 'inline');
      const headers = { 'content-security-policy': "default-src 'none'; style-src 'self'; img-src 'self'" };
      return assertWorks({ ...files, '/': { body: files['/'], headers } });
    });

    test('a map without sourcesContent has its sources fetched', () =>
      assertWorks({
        ...siteWith({ ...map, sourcesContent: undefined }),
        '/src/app.css': SOURCES['app.css'],
        '/src/tokens.css': SOURCES['tokens.css'],
      }));

    test('sources with CRLF and a byte-order mark give the same lines', async () => {
      const saved = Object.entries(SOURCES).map(([name, text]) => [
        name,
        `\ufeff${text.replaceAll('\n', '\r\n')}`,
      ]);
      await assertWorks(await buildWithPostcss(Object.fromEntries(saved)));
    });

    test('an index map is read, with each section at its offset', () => {
      const index = {
        version: 3,
        sections: [
          {
            offset: { line: 0, column: 0 },
            map: {
              version: 3,
              names: [],
              sources: ['reset.css'],
              sourcesContent: ['p { margin: 0 }'],
              mappings: 'AAAA',
            },
          },
          { offset: { line: 2, column: 0 }, map },
        ],
      };
      return assertWorks({ ...siteWith(map), ...withMap('/app.css', `p { margin: 0 }\n\n${css}`, index) });
    });

    test('the map of a sheet on a CDN that sends CORS headers is read, and its rules can be forced', async () => {
      const built = Object.entries(await buildWithLightning());
      const headers = { 'access-control-allow-origin': '*' };
      context.cdn.serve(Object.fromEntries(built.map(([path, body]) => [path, { body, headers }])));
      await assertWorks(pageFor(SOURCES, link(context.cdn.url('/app.css'))));
    });

    test('a map on another origin that sends no CORS headers is not read', async (t) => {
      context.cdn.serve({ '/app.css.map': JSON.stringify(map) });
      context.site.serve({
        ...siteWith(map),
        '/app.css': `${css}/*# sourceMappingURL=${context.cdn.url('/app.css.map')} */`,
      });
      // Firefox reports the refused request as an error of the page, so this page is not watched for errors.
      const page = await context.browser.newPage();
      t.after(() => page.close());
      const media = await attach(page, { readCrossOrigin: true });
      await page.goto(context.site.url());
      const { definitions, problems } = await media.report();
      assert.deepEqual([definitions, problems.map(({ code }) => code)], [[], ['unreadable-source-map']]);
    });

    test('a map is fetched only when a report is asked for, and once', async () => {
      const { media } = await context.open(siteWith(map), { emulate: { 'light-level': 'dim' } });
      const fetches = () => context.site.requests.filter(({ path }) => path.endsWith('.map')).length;
      assert.equal(fetches(), 0);
      await media.report();
      await media.report();
      assert.equal(fetches(), 1);
    });

    test('a build with no map gives no definitions and no problems', async () => {
      const { media } = await context.open(siteWith(map, 'none'));
      const { definitions, problems } = await media.report();
      assert.deepEqual([definitions, problems], [[], []]);
    });

    for (const [what, [file, code, cause]] of Object.entries(UNREADABLE)) {
      test(`${what} gets one warning and costs nothing else`, async () => {
        const head =
          link('/app.css') +
          style('@custom-media --live (min-width: 1px); @media (--live) { #live { color: green } }');
        const { media } = await context.open({
          ...siteWith(map),
          '/': pageFor(SOURCES, head),
          '/app.css.map': file,
        });
        const report = await media.report();
        const notable = report.problems.filter(({ severity }) => severity !== 'info');
        assert.deepEqual(
          notable.map((each) => [each.code, each.severity, each.location.url]),
          [[code, 'warning', context.site.url('/app.css')]],
        );
        assert.match(notable[0].message, cause);
        assert.equal(definitionOf(report, '--live').value, true);
      });
    }
  },
  { inFirefox: /SourceMap header|policy|CORS/ },
);

test('the script that every page loads holds no source map reader', () => {
  const read = (name) => readFileSync(new URL(`../../../dist/${name}`, import.meta.url), 'utf8');
  assert.match(read('puppeteer.js'), /sourcesContent/);
  assert.doesNotMatch(read('runtime.js'), /sourcesContent/);
});
