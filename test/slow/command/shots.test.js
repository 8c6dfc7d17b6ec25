import assert from 'node:assert/strict';
import { copyFileSync, existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { BROWSERS, inFirstBrowser } from '../../support/browsers.js';
import { command, complaintsIn, folderWith } from '../../support/command.js';
import { html, inEachBrowser, style } from '../../support/pages.js';
import { serverFor } from '../../support/server.js';
import { filesIn, pictureIn, sheetIn, shots } from '../../support/shots.js';

const TWO_LAYOUTS = style('body { margin: 0 } @media (width < 40em) { p { top: 0 } }');
const GREEN_SVG =
  '<svg xmlns="http://www.w3.org/2000/svg" width="50" height="50"><path d="M0 0h50v50H0z" fill="#0f0"/></svg>';

const messagesOf = (stdout, wanted) =>
  JSON.parse(stdout)[0].problems.flatMap(({ code, message }) => (code === wanted ? message : []));

/** Each stripe is 50 px high, and green only if one thing has gone right. */
const STRIPES = html(
  style(`body { margin: 0 } div, img { display: block; width: 50px; height: 50px } div { background: red }
    @keyframes arrive { to { background: #0f0 } } @keyframes pulse { from, to { background: red } }
    #ends { animation: arrive 100s forwards } #endless { background: #0f0; animation: pulse 1s infinite }
    #tall { height: 100vh; margin-bottom: 6000px } #skipped { content-visibility: auto; background: none }
    #sized { transition: background 100s }
    @media (width < 40em) and (600px < height < 700px), (width >= 40em) and (700px < height < 900px) { #sized { background: #0f0 } }`),
  `<div id="once"></div><div id="fresh"></div><div id="ends"></div><div id="endless"></div><div id="sized"></div>
  <div id="tall"></div>
  <img loading="lazy" src="/slow.svg?1"><img id="watched"><div id="skipped"><div style="background: #0f0"></div></div>
  <script>
    once.style.cssText = 'background: #0f0; width:' + innerWidth / 5 + 'px';
    if (!localStorage.seen && !sessionStorage.seen && !document.cookie) fresh.style.background = '#0f0';
    localStorage.seen = sessionStorage.seen = document.cookie = 'seen=1';
    onpagehide = () => { localStorage.seen = 1 };
    new IntersectionObserver((entries) => {
      if (entries.some((each) => each.isIntersecting)) watched.src = '/slow.svg?2';
    }).observe(watched);
  </script>`,
);

describe('shots', () => {
  for (const browser of BROWSERS) {
    test(`in ${browser}, each state is a first visit at its real size, with images in and animations at rest`, async (t) => {
      const folder = folderWith(t);
      const site = await serverFor(t, {
        '/': STRIPES,
        '/slow.svg': (_, response) =>
          setTimeout(() => response.writeHead(200, { 'content-type': 'image/svg+xml' }).end(GREEN_SVG), 300),
      });
      const { code, stdout } = await shots(folder, site.url('/#once'), '--browser', browser, '--json');
      const layouts = JSON.parse(stdout)[0].states.filter(({ kind }) => kind === 'layout');
      assert.deepEqual([code, layouts.length], [0, 2]);
      for (const { label, viewport, file } of layouts) {
        assert.equal(file, join('out', `${label}.png`));
        const { width, height, at } = pictureIn(folder, `${label}.png`);
        assert.deepEqual([width, height], [viewport.width, viewport.height + 6400]);
        const stripes = [25, 75, 125, 175, 225, -125, -75, -25].map((y) => at(25, y));
        assert.deepEqual(stripes, Array(8).fill('00ff00'), label);
        assert.deepEqual([at(width / 5 - 1, 25), at(width / 5 + 1, 25)], ['00ff00', 'ffffff']);
      }
    });

    inFirstBrowser(browser)(
      `in ${browser}, a state that fails is reported and spares the rest`,
      async (t) => {
        const folder = folderWith(t);
        const script = "<script>if (innerWidth < 640) document.write('<img src=/never>')</script>";
        const site = await serverFor(t, { '/': html(TWO_LAYOUTS + script), '/never': () => {} });
        const { code, stdout, stderr } = await shots(
          folder,
          site.url(),
          '--browser',
          browser,
          '--timeout=15',
          '--json',
        );
        assert.deepEqual([code, filesIn(folder)], [2, ['1280px.png', 'index.html']]);
        assert.match(
          complaintsIn(stderr).join(),
          /the state 375px has no picture: timed out after 15 s, waiting for the page to load/,
        );
        assert.deepEqual(
          JSON.parse(stdout)[0].states.map(({ file, error }) => [!!file, !!error]),
          [
            [false, true],
            [true, false],
          ],
        );
        assert.match(sheetIn(folder), /375px.*No picture: timed out/s);
      },
    );

    test(`in ${browser}, a very long page is cut at the limit, and a right-to-left page is shown from its start`, async (t) => {
      const folder = folderWith(t, {
        'long.html': html(
          style(
            'body { margin: 0; height: 50000px; background: #0f0 } @media (resolution: 2x) { p { top: 0 } }',
          ),
        ),
        'rtl.html':
          '<!doctype html><html dir="rtl"><body style="margin: 0"><div style="width: 1490px; height: 900px; background: #0f0; border-right: 10px solid #00f">',
      });
      const { code, stdout } = await shots(
        folder,
        'long.html',
        'rtl.html',
        '--browser',
        browser,
        '--json',
        '--fail-on=overflow',
      );
      assert.deepEqual([code, ...JSON.parse(stdout).map(({ passed }) => passed)], [1, true, false]);
      assert.match(
        messagesOf(stdout, 'limit')[0],
        /1,280 × 50,0\d\d px, and the picture is cut off at the limit of 16,384/,
      );
      const [long, dense, rtl] = ['1-1280px', '1-1280px-2x', '2-1280px'].map((name) =>
        pictureIn(folder, `${name}.png`),
      );
      assert.deepEqual(
        [long.height, long.at(5, -1), dense.width, dense.height],
        [16_384, '00ff00', 2560, 16_384],
      );
      assert.deepEqual([rtl.width, rtl.at(5, 5), rtl.at(1275, 5)], [1280, '00ff00', '0000ff']);
    });
  }

  test('it overwrites and removes only what it wrote, and gives the same pictures again', async (t) => {
    const folder = folderWith(t, { 'a.html': html(TWO_LAYOUTS), 'b.html': html(''), 'out/mine.png': 'mine' });
    const inOut = (name) => join(folder, 'out', name);
    await shots(folder, 'a.html');
    copyFileSync(inOut('375px.png'), inOut('before.png'));
    await shots(folder, 'a.html');
    assert.ok(readFileSync(inOut('375px.png')).equals(readFileSync(inOut('before.png'))));

    assert.equal((await shots(folder, 'missing.html')).code, 2);
    assert.equal(existsSync(inOut('375px.png')), true);
    await shots(folder, 'b.html');
    assert.deepEqual(filesIn(folder), ['1280px.png', 'before.png', 'index.html', 'mine.png']);

    symlinkSync(inOut('before.png'), inOut('375px.png'));
    writeFileSync(inOut('1280px.png'), 'mine too');
    const { code, stderr } = await shots(folder, 'a.html');
    assert.deepEqual([code, readFileSync(inOut('1280px.png'), 'utf8')], [2, 'mine too']);
    assert.equal(
      complaintsIn(stderr).filter((line) => /px\.png was not written by shots/.test(line)).length,
      2,
    );
  });

  test('a wrong flag or folder is refused before a browser starts', async (t) => {
    const cwd = folderWith(t, { 'index.html': html('') });
    for (const [args, message] of [
      [['shots', '.'], /Give the folder for the pictures/],
      [['shots', '.', '--out', '.'], /index\.html was not written by shots/],
      [['shots', '.', '--out', 'index.html'], /--out index\.html can't be written to: .*not a folder/],
      [['shots', '.', '--out', 'out', '--emulate', 'width=375'], /real size, so it can't emulate width/],
      [['check', '.', '--out', 'out'], /--out is an option of shots, not of check/],
      [['check', '.', '--fail-on', 'overflow'], /Run audit, or shots with --fail-on overflow/],
    ]) {
      const { code, stderr } = await command([...args, '--executable-path', 'none'], { cwd });
      assert.equal(code, 2);
      assert.match(stderr, message);
    }
  });

  test('--emulate holds in each state, which then has the names that are really true', async (t) => {
    const css = `@custom-media --night (prefers-color-scheme: dark); @custom-media --paper print;
      @media (--night) { body { background: #000 } } @media (--paper) { p { top: 0 } }`;
    const folder = folderWith(t, { 'a.html': html(style(css)) });
    const { stdout } = await shots(folder, 'a.html', '--emulate', 'prefers-color-scheme=dark', '--json');
    assert.deepEqual(
      JSON.parse(stdout)[0].states.map(({ label, names }) => [
        label,
        ...names,
        pictureIn(folder, `${label}.png`).at(0, 0),
      ]),
      [
        ['1280px', '--night', '000000'],
        ['1280px-paper', '--night', '--paper', '000000'],
      ],
    );
  });

  test('too many states meet a limit, which keeps those that are no layouts', async (t) => {
    const rules = Array.from(
      { length: 104 },
      (_, index) => `@media (width > ${200 + index}px) { p { top: 0 } }`,
    );
    const folder = folderWith(t, {
      'a.html': html(style(`${rules.join('')} @media print { p { top: 0 } }`)),
    });
    const { stdout } = await shots(folder, 'a.html', '--json');
    assert.match(
      messagesOf(stdout, 'limit').join(),
      /106 states, and the limit is 100\. The other 6 have no picture/,
    );
    assert.equal(filesIn(folder).length, 101);
    assert.match(JSON.parse(stdout)[0].states.at(-1).label, /print/);
  });
});

inEachBrowser('the contact sheet', (context) => {
  test("the sheet shows the page's text as text, and its pictures in proportion with the layouts in one row", async (t) => {
    const name = '--\\<img\\ src\\=\\/x\\>';
    const css = `@custom-media ${name} (width < 40em); @media (${name}) { p { width: 500px } } @media print { p { color: red } }`;
    const folder = folderWith(t, { 'a&lt;b.html': html(style(css), '<p class="<script>">x</p>') });
    await shots(folder, 'a&lt;b.html');
    const page = await context.newPage();
    await page.goto(pathToFileURL(join(folder, 'out/index.html')).href);
    const { text, others, images } = await page.evaluate(() => ({
      text: document.body.textContent,
      others: document.querySelectorAll('script, [src*=":"], [href*="//"]').length,
      images: [...document.images].map((image) => {
        const { top, width, height } = image.getBoundingClientRect();
        return { top, scales: [width / image.naturalWidth, height / image.naturalHeight] };
      }),
    }));
    assert.match(text, /a&lt;b\.html.*--<img src=\/x>.*p\.<script> sticks out/s);
    const [phone, desktop, print] = images.map(({ top }) => top);
    assert.deepEqual([others, images.length, phone === desktop, print > desktop], [0, 3, true, true]);
    assert.equal(new Set(images.flatMap(({ scales }) => scales.map((scale) => scale.toFixed(2)))).size, 1);
  });
});
