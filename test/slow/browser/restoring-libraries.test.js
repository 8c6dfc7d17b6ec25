// Libraries that copy, read or replace what emulation works with. Each is the real one.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { buildSync } from 'esbuild';
import { fromRoot } from '../../support/command.js';
import { withEachDriver } from '../../support/drivers.js';
import { html, isGreen, link, when } from '../../support/pages.js';
import { withExtension } from '../../support/panel.js';
import {
  IMAGES,
  NARROW,
  PICTURE,
  pictureMarkup,
  SIZES,
  shownImages,
  throughAttach,
  throughPanel,
} from '../../support/restoring.js';
import { becomesGreen } from '../../support/styles.js';
import { eventually } from '../../support/wait.js';

const LIBRARY = '<script src="/library.js"></script>';

/** A script that makes the exports of a module the page's globals, in their development build. */
const libraryOf = (contents) => ({
  '/library.js': buildSync({
    stdin: { contents, resolveDir: fromRoot('test/peers') },
    bundle: true,
    write: false,
    globalName: 'library',
    footer: { js: 'Object.assign(window, library)' },
    conditions: ['development'],
    define: { 'process.env.NODE_ENV': '"development"' },
  }).outputFiles[0].text,
});

const ZONE = { ...libraryOf("import 'zone.js'"), '/': html(LIBRARY + link('/a.css')) };

function testLibraries(open) {
  test('zone.js, which replaces promises, timers and listeners, hinders nothing', async () => {
    const { page, narrow, reset, codes } = await open({
      ...ZONE,
      '/a.css': `@custom-media --narrow ${NARROW}; ${when('(--narrow)')}`,
    });
    await page.evaluate(`window.heard = [];
      Zone.current.fork({ name: 'app' }).run(() =>
        matchMedia('${NARROW}').addEventListener('change', ({ matches }) => heard.push([matches, Zone.current.name])))`);
    await narrow();
    await becomesGreen(page);
    await eventually(codes, ['needs-evaluator']);
    await reset();
    await eventually(() => page.evaluate('heard.join()'), 'true,app,false,app');
  });

  test("the slides that Splide clones follow the emulation, and end with their author's queries", async () => {
    const slides = `<li class="splide__slide">${PICTURE}</li>`.repeat(2);
    const { page, narrow, reset, leave } = await open({
      ...IMAGES,
      ...libraryOf("export { Splide } from '@splidejs/splide'"),
      '/': html(
        LIBRARY,
        `<div class="splide"><div class="splide__track"><ul class="splide__list">${slides}</ul></div></div>`,
      ),
    });
    await narrow();
    await page.evaluate("void new Splide('.splide', { type: 'loop', clones: 2 }).mount()");
    for (const end of [reset, leave]) {
      await eventually(() => shownImages(page), Array(6).fill('narrow'));
      await end();
      await eventually(() => shownImages(page), Array(6).fill('wide'));
      assert.deepEqual(await pictureMarkup(page), Array(6).fill(PICTURE));
      if (end === reset) await narrow();
    }
  });

  for (const end of ['reset', 'leave']) {
    test(`a page that Turbo has kept under emulation comes back as authored after ${end}`, async () => {
      const opened = await open({
        ...IMAGES,
        ...libraryOf("import '@hotwired/turbo'"),
        '/': html(LIBRARY, `<body>${PICTURE}`),
        '/next': html(LIBRARY, '<body>next'),
      });
      const { page } = opened;
      await opened.narrow();
      await eventually(() => shownImages(page), ['narrow']);
      // Only the clone that Turbo keeps has this title. The server's page has none.
      await page.evaluate("document.body.title = 'kept'; Turbo.visit('/next')");
      await eventually(() => page.evaluate('document.body.textContent'), 'next');
      await opened[end]();
      await page.evaluate('history.back()');
      await eventually(() => page.evaluate('document.body.title'), 'kept');
      await eventually(() => shownImages(page), ['wide']);
      assert.deepEqual(await pictureMarkup(page), [PICTURE]);
    });
  }

  test('React hydrates rewritten attributes without a complaint, and still sees a real mismatch', async () => {
    const { page, narrow } = await open({
      ...IMAGES,
      ...libraryOf("export { createElement, useEffect } from 'react'; export * from 'react-dom/client'"),
      '/': html(LIBRARY, `<div id="same">${PICTURE}</div><div id="other">${PICTURE}</div>`),
    });
    await narrow();
    await eventually(() => shownImages(page), ['narrow', 'narrow']);
    const complaintsAbout = (id, media, sizes) =>
      new Promise((resolve) => {
        const complaints = [];
        console.error = (...parts) => complaints.push(parts.join(' '));
        const Picture = () => {
          useEffect(() => resolve(complaints));
          const source = createElement('source', { media, srcSet: '/narrow.svg' });
          return createElement('picture', null, source, createElement('img', { src: '/wide.svg', sizes }));
        };
        hydrateRoot(document.getElementById(id), createElement(Picture));
      });
    const hydrate = (...args) => page.evaluate(`(${complaintsAbout})(...${JSON.stringify(args)})`);
    assert.deepEqual(await hydrate('same', NARROW, SIZES), []);
    assert.match((await hydrate('other', 'print', SIZES)).join(), /didn't match/);
  });

  test('a style that Emotion has just inserted is measured under the emulation', async () => {
    const { page, narrow } = await open({
      ...libraryOf("export { css, sheet } from '@emotion/css'"),
      '/': html(LIBRARY),
    });
    await narrow();
    const measured = await page.evaluate(`
      t.className = css({ width: 50, '@media ${NARROW}': { width: 7 } });
      [sheet.isSpeedy, t.offsetWidth]`);
    assert.deepEqual(measured, [false, 7]);
  });
}

withEachDriver(
  'libraries under attach',
  (context) => {
    testLibraries(throughAttach(context));

    test('attach works on a page that has loaded zone.js before', async () => {
      context.site.serve({ ...ZONE, '/a.css': `@custom-media --narrow ${NARROW}; ${when('(--narrow)')}` });
      const page = await context.newPage();
      await page.goto(context.site.url());
      const media = await context.attach(page);
      await media.emulate({ width: 375 });
      assert.deepEqual([await isGreen(page), (await media.report()).definitions[0].value], [true, true]);
    });
  },
  { inPlaywright: /zone\.js/ },
);

withExtension('libraries under the extension', (context) => testLibraries(throughPanel(context)));
