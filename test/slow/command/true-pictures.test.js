import assert from 'node:assert/strict';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { BROWSERS, inFirstBrowser } from '../../support/browsers.js';
import { folderWith } from '../../support/command.js';
import { HIDING_FIELDS, html, style } from '../../support/pages.js';
import { serverFor } from '../../support/server.js';
import { filesIn, pictureIn, sheetIn, shots } from '../../support/shots.js';
import { eventually } from '../../support/wait.js';

const PAGES = {
  'resize.html': html(
    style('html { background: #0f0; height: 2000px }'),
    `Text<script>
      const first = innerWidth + 'x' + innerHeight;
      onresize = () => { if (innerWidth + 'x' + innerHeight !== first) document.documentElement.style.background = 'red' };
    </script>`,
  ),
  'main.html': html(
    style('html, body, main { height: 100%; margin: 0 } body { overflow: hidden } main { overflow: auto }'),
    '<main><div style="height: 2500px"></div><div style="height: 50px; background: #0f0"></div></main>',
  ),
  'scheme.html': html(
    style('html { color-scheme: light dark; background: light-dark(#fff, #00f) }'),
    `<form>Sign up${HIDING_FIELDS}</form>`,
  ),
  'meta.html': html(
    `<meta name="theme-color" media="(prefers-color-scheme: dark)" content="#000">${style('@media (prefers-color-scheme: dark) { p { top: 0 } }')}`,
    `Text<script>
      document.querySelector('meta[media="(prefers-color-scheme: dark)"]').content = '#111';
      document.documentElement.style.background = '#0f0';
    </script>`,
  ),
  'print.html': html(style('@media print { html { background: #0f0 } }')),
  'form.html': html(
    style('html, body, form { height: 100%; margin: 0 } body { overflow: hidden } form { overflow: auto }'),
    `<form><div style="height: 2550px; background: #0f0"></div>${HIDING_FIELDS}</form>`,
  ),
};

/** A page whose script fills 100 px in half a second, frame by frame. */
const drawing = (element, draw, goesOn = 'width < 100') =>
  html(
    style('body { margin: 0 } p { display: none }'),
    `${element}<script>
      let start;
      const step = () => {
        start ??= performance.now();
        const width = (performance.now() - start) / 5;
        ${draw};
        if (${goesOn}) requestAnimationFrame(step);
      };
      onload = step;
    </script>`,
  );
const CANVAS = '<canvas id="chart"></canvas>';
const PAINT = `const pen = chart.getContext('2d');
  pen.clearRect(0, 0, 300, 150); pen.fillStyle = '#0f0'; pen.fillRect(0, 0, width, 50)`;
const CHARTS = {
  'canvas.html': drawing(CANVAS, PAINT),
  'svg.html': drawing(
    '<svg><rect id="bar" height="50" fill="#0f0"/></svg>',
    "bar.setAttribute('width', width)",
  ),
  'endless.html': drawing(CANVAS, PAINT, 'true'),
};

describe('the pictures of shots', () => {
  for (const browser of BROWSERS) {
    test(`in ${browser}, they show what a visitor gets`, async (t) => {
      const cwd = folderWith(t, PAGES);
      assert.equal((await shots(cwd, ...Object.keys(PAGES), '--browser', browser)).code, 0);
      const [resize, main, scheme, meta, print, form] = [
        '1-1280px',
        '2-1280px',
        '3-1280px-dark',
        '4-1280px-dark',
        '5-1280px-print',
        '6-1280px',
      ].map((name) => pictureIn(cwd, `${name}.png`));
      assert.deepEqual([resize.height, resize.at(5, -1)], [2000, '00ff00'], 'the page notices no resize');
      assert.deepEqual([main.height, main.at(5, -1)], [2550, '00ff00'], 'all of a main area that scrolls');
      assert.deepEqual([form.height, form.at(5, -1)], [2550, '00ff00'], 'all of a form that scrolls');
      assert.equal(scheme.at(600, 300), '0000ff', 'dark through light-dark() alone');
      assert.equal(meta.at(600, 300), '00ff00', 'a selector still finds the meta element');
      assert.equal(print.width, 794, 'the width of A4');
      assert.match(sheetIn(cwd), /The same in <a href="4-1280px-dark\.png">/);
    });

    inFirstBrowser(browser)(
      `in ${browser}, a chart that a script draws is pictured when it is whole`,
      async (t) => {
        const cwd = folderWith(t, CHARTS);
        assert.equal((await shots(cwd, ...Object.keys(CHARTS), '--browser', browser)).code, 0);
        assert.deepEqual(
          [1, 2, 3].map((number) => pictureIn(cwd, `${number}-1280px.png`).at(98, 20)),
          ['00ff00', '00ff00', '00ff00'],
        );
      },
    );

    test(`in ${browser}, flags add and skip states, and set the size of text`, async (t) => {
      const css = `html { container-type: inline-size } body { margin: 0 } p { margin: 0; width: 5rem; background: #00f }
        @container (width < 500px) { p { top: 0 } } @media print { p { top: 0 } }
        .night p { background: #0f0 } [data-theme=sun] p { background: #ff0 }`;
      const cwd = folderWith(t, { 'a.html': html(style(css)) });
      const flags = ['--theme', 'night', '--theme', 'data-theme=sun', '--skip', 'print', '--width', '400'];
      await shots(cwd, 'a.html', ...flags, '--text-size', '200', '--browser', browser);
      assert.deepEqual(
        filesIn(cwd)
          .slice(0, -1)
          .map((name) => [name, pictureIn(cwd, name).at(159, 2), pictureIn(cwd, name).at(161, 2)]),
        [
          ['1280px-theme-night.png', '00ff00', 'ffffff'],
          ['1280px-theme-sun.png', 'ffff00', 'ffffff'],
          ['1280px.png', '0000ff', 'ffffff'],
          ['400px.png', '0000ff', 'ffffff'],
        ],
      );
    });
  }

  test('a page with @container rules is told of --width, and gets no table of definitions', async (t) => {
    const css = '@custom-media --unused print; @container (width < 500px) { p { top: 0 } }';
    const { stdout } = await shots(folderWith(t, { 'a.html': html(style(css)) }), 'a.html');
    assert.match(stdout, /@container rules, whose layouts are not all pictured.*--width/);
    assert.doesNotMatch(stdout, /--unused +(?:true|false)/);
  });

  test('the next run clears away the pictures of one that was interrupted, and takes over empty files', async (t) => {
    const stuck = "<script>if (innerWidth === 1280) document.write('<img src=/late>')</script>";
    let loads = 0;
    const site = await serverFor(t, {
      '/': html(style('@media (width < 40em) { p { top: 0 } }') + stuck),
      '/late': (_, response) => loads++ || response.end(),
    });
    const cwd = folderWith(t, { 'a.html': html(''), 'out/mine.txt': '' });
    const interrupted = shots(cwd, site.url());
    await eventually(() => loads, 2);
    interrupted.child.kill('SIGINT');
    assert.equal((await interrupted).code, 130);
    copyFileSync(join(cwd, 'out/375px.png'), join(cwd, 'out/copy.png'));
    for (const name of ['index.html', '1280px.png']) writeFileSync(join(cwd, 'out', name), '');
    assert.equal((await shots(cwd, 'a.html')).code, 0);
    assert.deepEqual(filesIn(cwd), ['1280px.png', 'copy.png', 'index.html', 'mine.txt']);
  });
});
