import assert from 'node:assert/strict';
import { test } from 'node:test';
import { withEachDriver } from '../../support/drivers.js';
import { html, link, style } from '../../support/pages.js';

const PAGE = html(
  style(`@custom-media --tablet (width >= 768px);
    body { margin: 0; height: 3000px }
    @media (--tablet) { #prices { width: 900px } }`),
  '<p id="prices">Prices</p><p id="later" hidden style="width: 400px">Later</p>',
);

const summaryOf = (problems) => problems.map(({ code, widths, elements }) => [code, widths, elements]);

withEachDriver('media.audit()', (context) => {
  test('it searches the page as the test has left it, names the breakpoint, and puts everything back', async () => {
    const { page, media } = await context.open(PAGE, { emulate: { 'light-level': 'dim' } });
    await page.evaluate(() => {
      document.querySelector('#later').hidden = false;
      scrollTo(0, 700);
    });
    const stateOfPage = () =>
      page.evaluate(() => [
        innerWidth,
        innerHeight,
        scrollY,
        matchMedia('(light-level: dim)').matches,
        document.adoptedStyleSheets.length,
      ]);
    const before = await stateOfPage();
    const problems = await media.audit({ widths: [320, 1000] });
    assert.deepEqual(summaryOf(problems), [
      ['overflow', [[320, 399]], ['#later']],
      ['overflow', [[768, 899]], ['#prices']],
    ]);
    assert.deepEqual(
      [problems[1].names, problems[1].location.line, problems[1].state],
      [['--tablet'], 1, null],
    );
    assert.match(problems[1].message, /by up to 132 px, because of p#prices\. It starts with --tablet/);
    assert.deepEqual([await stateOfPage(), before.slice(2, 4)], [before, [700, true]]);
    assert.deepEqual(summaryOf(await media.audit({ widths: [380, 800], ignore: ['#prices'] })), [
      ['overflow', [[380, 399]], ['#later']],
    ]);
  });

  test('causes are found through layers, inline styles, shadow trees and other origins, and no trial leaves a trace', async () => {
    const cut = 'overflow: hidden; white-space: nowrap';
    context.cdn.serve({
      '/far.css': { body: '#far { width: 21px }', headers: { 'access-control-allow-origin': '*' } },
    });
    const shadow = `<template shadowrootmode="open">${style(`b { display: block; ${cut}; width: 23px }`)}<b>Total due</b></template>`;
    const { page, media } = await context.open(
      html(
        style(`p { ${cut} } @layer a { #layered { width: 20px !important } }`) +
          link(context.cdn.url('/far.css')),
        `<p id="layered">Total due</p><p id="far">Total due</p><p id="inline" style="width:22px;COLOR:red">Total due</p>
        <div>${shadow}</div><input>`,
      ),
    );
    const stateOfPage = () =>
      page.evaluate(() => [
        document.body.innerHTML,
        document.activeElement.localName,
        ...[document, document.querySelector('div').shadowRoot].map((root) =>
          [root.styleSheets[0], ...root.adoptedStyleSheets].map((sheet) =>
            [...sheet.cssRules].map((rule) => rule.cssText),
          ),
        ),
        ...[...document.querySelectorAll('p')].map((each) => each.offsetWidth),
      ]);
    await page.focus('input');
    const before = await stateOfPage();
    const problems = await media.audit({ widths: [320, 340] });
    assert.deepEqual(
      problems.map(({ cause, cure }) => [cause.value, !!cure]).sort(),
      // The rules of a sheet that the page can't read can't be taken out.
      ['20px !important', '22px', '23px', 'hidden'].map((value) => [value, true]),
    );
    assert.deepEqual(await stateOfPage(), before);
  });

  test('it presses nothing unless asked, and says so when resizing closes what was open', async () => {
    const { page, media } = await context.open(
      html(
        '',
        `<button aria-expanded="false" aria-haspopup="menu">Menu</button><p role="menu" hidden style="width: 400px">Items</p>
        <script>
          const [button, menu] = document.body.children;
          button.onclick = () => { button.ariaExpanded = !menu.toggleAttribute('hidden') };
        </script>`,
      ),
    );
    const widths = [320, 340];
    assert.deepEqual(await media.audit({ widths }), []);
    assert.match((await media.audit({ widths, open: true }))[0].message, /^After "Menu": The page scrolls/);
    await page.evaluate('button.click(); onresize = () => menu.hidden || button.click()');
    assert.match((await media.audit({ widths })).at(-1).message, /resizing has closed/);
  });

  test('bad options are refused by name', async () => {
    const { media } = await context.open(PAGE);
    await assert.rejects(media.audit({ widths: [900, 320] }), /widths must be two whole widths/);
    await assert.rejects(media.audit({ ignore: '.ticker' }), /ignore must be an array of selectors/);
    await assert.rejects(media.audit({ ignore: ['p >'] }), /"p >" in ignore is not a valid selector/);
    await media.emulate({ width: 400 });
    await assert.rejects(media.audit(), /can't run while width is emulated/);
  });
});
