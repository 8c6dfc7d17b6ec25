import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { BROWSERS } from '../../support/browsers.js';
import { command, complaintsIn, folderWith, lastLineOf, rowsIn } from '../../support/command.js';
import { html, link, style } from '../../support/pages.js';
import { serverFor } from '../../support/server.js';
import { pictureIn, sheetIn } from '../../support/shots.js';

const audit = (cwd, ...args) => command(['audit', ...args], { cwd });
const NO_MARGIN = style('body { margin: 0 }');
const box = (id, width) => `<p id="${id}" style="width: ${width}px">Text</p>`;

function widthsIn(stdout) {
  const [{ problems, unchecked }] = JSON.parse(stdout);
  assert.deepEqual(unchecked, []);
  return problems.map(({ widths, elements }) => [elements[0], ...widths]);
}

describe('audit', () => {
  test('a baseline lets old problems pass, with a little drift, and names those that have gone', async (t) => {
    const cwd = folderWith(t);
    const auditWith = (body, ...args) => {
      writeFileSync(join(cwd, 'a.html'), html(NO_MARGIN, body));
      return audit(cwd, 'a.html', '--widths', '320-600', ...args);
    };
    writeFileSync(join(cwd, 'known.json'), (await auditWith(box('old', 370), '--json')).stdout);
    const verdictOf = async (body) => {
      const { code, stdout } = await auditWith(body, '--baseline', 'known.json');
      return [
        code,
        lastLineOf(stdout).replace(/ in 1 page.*/, ''),
        /Gone since the baseline\n.*p#old/.test(stdout),
      ];
    };
    assert.deepEqual(await verdictOf(box('old', 378)), [0, 'Passed: 0 new problems and 1 known', false]);
    assert.deepEqual(await verdictOf(box('old', 500)), [1, 'Failed: 1 new problem and 0 known', false]);
    assert.deepEqual(await verdictOf(box('new', 370)), [1, 'Failed: 1 new problem and 0 known', true]);
  });

  test('a bad range, baseline or selector gets a message and exit code 2', async (t) => {
    const cwd = folderWith(t, { 'a.html': html(''), 'cut.json': '[{', 'other.json': '{}' });
    for (const [args, message] of [
      [['--widths', '900-320'], /--widths can't be "900-320"\. Give two whole widths/],
      [['--baseline', 'none.json'], /--baseline none\.json could not be read/],
      [['--baseline', 'cut.json'], /it is not valid JSON/],
      [['--baseline', 'other.json'], /is not a report of version 1/],
      [['--ignore', 'p >'], /--ignore "p >" is not a valid selector/],
    ]) {
      const { code, stderr } = await audit(cwd, 'a.html', ...args);
      assert.match(stderr, message);
      assert.equal(code, 2);
    }
  });

  test('a problem of many pages is told once, is annotated at its breakpoint, and can be ignored', async (t) => {
    const page = html(link('app.css'), '<p class="<b>">Text</p>');
    const cwd = folderWith(t, {
      'a.html': page,
      'b.html': page,
      'app.css': 'body { margin: 0 }\n@media (min-width: 500px) { p { width: 550px } }',
    });
    const args = ['a.html', 'b.html', '--widths', '400-600', '--jobs', '1'];
    const { stdout } = await audit(cwd, ...args, '--format', 'github', '--out', 'out');
    const annotations = stdout.split('\n').filter((line) => line.startsWith('::'));
    assert.equal(annotations.length, 1, stdout);
    assert.match(
      annotations[0],
      /^::error file=app\.css,line=2,.*::a\.html, b\.html, 500–549 px: The page scrolls/,
    );
    assert.doesNotMatch(sheetIn(cwd), /<b>/);
    assert.equal((await audit(cwd, ...args, '--ignore', 'p')).code, 0);
  });

  test('only what a fresh load shows is told, at all the widths that have it', async (t) => {
    // The sidebar closes at any resize, so resizing alone would find it only at the first width.
    const sidebar = `${box('side', 450)}<script>const first = innerWidth; onresize = () => { side.hidden ||= innerWidth !== first }</script>`;
    const slides = `${box('slide', 900)}<script>let width = 900; (function step() {
      slide.style.width = (width -= 100) + 'px'; if (width > 300) requestAnimationFrame(step) })()</script>`;
    const cwd = folderWith(t, {
      'side.html': html(NO_MARGIN, sidebar),
      'slides.html': html(NO_MARGIN, `${slides}<iframe srcdoc="x" width="50"></iframe>`),
    });
    const widthsOf = async (file) =>
      widthsIn((await audit(cwd, file, '--widths', '320-600', '--json')).stdout);
    assert.deepEqual(await widthsOf('side.html'), [['#side', [320, 449]]]);
    assert.deepEqual(await widthsOf('slides.html'), []);
  });

  test('a chart that follows a resize late moves no edge, and a splash screen is no problem', async (t) => {
    const chart = `${box('chart', 0)}<script>const draw = (width) => { chart.style.width = Math.max(444, width) + 'px' };
      onresize = () => setTimeout(draw, 150, innerWidth); draw(innerWidth)</script>`;
    const splash = `${box('splash', 450)}Welcome<script>onload = () => setTimeout(() => splash.remove(), 300)</script>`;
    const cwd = folderWith(t, {
      'chart.html': html(NO_MARGIN, chart),
      'splash.html': html(NO_MARGIN, splash),
    });
    const widthsOf = async (file) =>
      widthsIn((await audit(cwd, file, '--widths', '320-600', '--json')).stdout);
    assert.deepEqual(await widthsOf('chart.html'), [['#chart', [320, 443]]]);
    assert.deepEqual(await widthsOf('splash.html'), []);
  });

  test('the sound picture is of a width that shows the element, and notes are counted apart', async (t) => {
    const css = 'body { margin: 0 } @media (width < 400px) { p { display: none } }';
    const cwd = folderWith(t, { 'a.html': html(link('gone.css') + style(css), box('a', 440)) });
    const { stdout } = await audit(cwd, 'a.html', '--widths', '320-600', '--out', 'out');
    assert.match(lastLineOf(stdout), /^Failed: 1 problem and 1 note in 1 page/);
    assert.equal(stdout.match(/gone\.css/g).length, 1);
    const sheet = sheetIn(cwd);
    assert.match(sheet, /<h1>1 problem<\/h1>.*Broken at 400 px.*<h2>Notes<\/h2>.*gone\.css/s);
    assert.ok(Number(/Sound at (\d+) px/.exec(sheet)[1]) >= 440);
  });

  test('a width at which the page scrolls sideways for another cause is not pictured as sound', async (t) => {
    const css = '@media (width >= 400px) { #a { width: auto !important } #b { width: 450px !important } }';
    const cwd = folderWith(t, { 'a.html': html(NO_MARGIN + style(css), box('a', 500) + box('b', 10)) });
    await audit(cwd, 'a.html', '--widths', '320-600', '--out', 'out');
    const widths = [...sheetIn(cwd).matchAll(/<figcaption>Sound at (\d+)/g)].map(([, width]) =>
      Number(width),
    );
    assert.deepEqual(
      widths.map((width) => width >= 450),
      [true, true],
    );
  });

  test('a picture shows its element far down a main area, and after a script has answered the scrolling', async (t) => {
    const wide = '<p style="margin: 2000px 0; width: 450px; height: 40px; background: #0f0"></p>';
    const app = style('html, body, main { height: 100%; margin: 0 } main { overflow: auto }');
    const sticks =
      '<nav style="height: 60px"></nav><script>onscroll = () => { if (scrollY) document.querySelector("nav").hidden = true }</script>';
    for (const page of [
      html(app, `<main>${wide}</main>`),
      html(NO_MARGIN + style('* { overflow-anchor: none }'), sticks + wide),
    ]) {
      const cwd = folderWith(t, { 'a.html': page });
      await audit(cwd, 'a.html', '--widths', '320-500', '--out', 'out');
      const picture = pictureIn(cwd, '1-overflow-320.png');
      const top = Number(/<figure class="broken".*?<i style="[^"]*top: ([-\d.]+)%/s.exec(sheetIn(cwd))[1]);
      assert.equal(picture.at(20, Math.round((top / 100) * picture.height) + 20), '00ff00');
    }
  });

  test('the picture of a right-to-left overflow shows its element', async (t) => {
    const wide = '<p style="width: 450px; height: 40px; background: #0f0">Text</p>';
    const cwd = folderWith(t, { 'a.html': html(`${NO_MARGIN}<html dir="rtl">`, wide) });
    for (const browser of BROWSERS) {
      await audit(cwd, 'a.html', '--widths', '320-330', '--out', 'out', '--browser', browser);
      const { at } = pictureIn(cwd, '1-overflow-320.png');
      assert.deepEqual([at(10, 45), at(200, 45)], ['00ff00', '00ff00']);
    }
  });

  test('a dialog that opens while the page is loaded anew holds nothing up', async (t) => {
    const cwd = folderWith(t, { 'a.html': html('<script>setInterval(() => alert(1), 10)</script>') });
    const { stdout } = await audit(cwd, 'a.html', '--widths', '760-1200', '--timeout', '30s');
    assert.equal(lastLineOf(stdout), 'Passed: 0 problems in 1 page, from 760 to 1200 px.');
  });

  test('--text-size finds what larger text breaks, and --theme what a class does', async (t) => {
    const css = `div { width: 100px; overflow: hidden; white-space: nowrap } .night body { background: #111 }`;
    const cwd = folderWith(t, { 'a.html': html(style(css), '<div>Check out</div>') });
    const rowsWith = async (...args) =>
      rowsIn((await audit(cwd, 'a.html', '--widths', '320-400', ...args)).stdout);
    assert.deepEqual(await rowsWith(), []);
    assert.match(
      (await rowsWith('--text-size', '200')).join(),
      /^320–400 px \| div "Check out" is cut off.*clipped,Cause/,
    );
    assert.match(
      (await rowsWith('--theme', 'night')).join(),
      /theme-night \| div "Check out" can't be seen.*invisible,Cause/,
    );
  });

  test('a page that reloads when resized is loaded at each width, and does not come in place of the next', async (t) => {
    const wide = `${NO_MARGIN}<p style="width: 450px">Text</p>`;
    const site = await serverFor(t, {
      '/reloads': html('<script>onresize = () => location.reload()</script>', wide),
      '/next': html(''),
    });
    const targets = ['/reloads', '/next'].map((path) => site.url(path));
    const { stdout } = await audit(undefined, ...targets, '--widths', '400-500', '--jobs', '1', '--json');
    assert.deepEqual(
      JSON.parse(stdout).map(({ problems, unchecked }) => [problems.map(({ widths }) => widths), unchecked]),
      [
        [[[[400, 449]]], []],
        [[], []],
      ],
    );
  });

  test('a page with hundreds of breakpoints, or with a frame of another origin, ends with what was left out', async (t) => {
    const rules = Array.from(
      { length: 300 },
      (_, index) => `@media (width > ${320 + index}px) { p { top: 0 } }`,
    );
    const other = await serverFor(t, { '/': html('') });
    const site = await serverFor(t, {
      '/many': html(style(rules.join(''))),
      '/framed': html('', `<iframe src="${other.url()}" width="200"></iframe>`),
    });
    const targets = ['/many', '/framed'].map((path) => site.url(path));
    const { code, stdout, stderr } = await audit(undefined, ...targets);
    assert.deepEqual([code, complaintsIn(stderr).length], [2, 1]);
    assert.ok(rowsIn(stdout).some((row) => row.endsWith('| limit')));
    assert.match(
      lastLineOf(stdout),
      /220 of the page's 300 breakpoints were not tried.*Not looked at: .*frame/,
    );
  });
});
