import assert from 'node:assert/strict';
import { test } from 'node:test';
import { HIDING_FIELDS, html, inEachBrowser, problemOf, style } from '../../support/pages.js';

inEachBrowser('layout problems', (context) => {
  test('the element that sticks out is named, and nothing is where a visitor cannot scroll', async () => {
    const wide = 'width: 900px; height: 9px';
    const cases = [
      [`<main><div id="a" style="${wide}"><p>x</p></div></main>`, 'div#a'],
      [
        `<div style="overflow: auto"><p style="width: 950px">x</div><p class="b c" style="width: 990px">x`,
        'p.b.c',
      ],
      [`<div style="overflow: auto"><p style="${wide}">x</div><p id="d" style="${wide}">x`, 'p#d'],
      [`<div style="overflow: hidden"><i id="e" style="position: absolute; ${wide}"></i></div>`, 'i#e'],
      [`<main id="f"><p>${'m'.repeat(200)}</p></main>`, 'main#f p'],
      [`${style(`#g::after { content: ''; display: block; ${wide} }`)}<main><p id="g"></p></main>`, 'p#g'],
      [`<div><template shadowrootmode="open"><p id="h" style="${wide}"></p></template></div>`, 'p#h'],
      [
        `<a id="j" style="float: left; white-space: nowrap"><i style="display: inline-block; width: 20px"></i>${'m'.repeat(200)}</a>`,
        'a#j',
      ],
      [`<html dir="rtl"><p>x</p><p id="i" style="${wide}">`, 'p#i'],
      [`<div style="overflow: auto"><p style="${wide}">x</div>`, null],
      [`<p style="position: fixed; ${wide}">x</p><p style="position: absolute; left: -999px">x`, null],
      [`<body style="overflow-x: hidden"><p style="${wide}">`, null],
    ];
    const { page, media } = await context.open(html(''));
    for (const [body, expected] of cases) {
      context.site.serve({ '/': html('', body) });
      await page.goto(context.site.url());
      const problems = await media.audit({ widths: [800, 800] });
      const message = problemOf({ problems }, 'overflow')?.message;
      assert.equal(message ? /because of (.*)\.$/.exec(message)[1] : null, expected, body);
    }
  });

  test('an open menu, and a field with no edges, are left alone', async () => {
    const menu = (css) =>
      html(
        style(
          `body { margin: 0 } ul { position: absolute; top: 0; right: 0; width: 200px; height: 90px; margin: 0; background: #eee; ${css} }`,
        ),
        '<p style="padding-left: 200px">Sales this year</p><ul><li>Profile</ul>',
      );
    const codesIn = async (markup) => {
      const { media } = await context.open(markup);
      return (await media.audit({ widths: [320, 700] })).map(({ code }) => code);
    };
    assert.deepEqual(await codesIn(menu('')), ['overlap']);
    assert.deepEqual(await codesIn(menu('z-index: 1000; box-shadow: 0 2px 8px #0005')), []);
    const field = (css) =>
      html(
        '',
        `<div style="width: 40vw; border: 1px solid"><input type="file" style="width: 240px; ${css}"></div>`,
      );
    assert.deepEqual(await codesIn(field('border: 1px solid')), ['protrusion']);
    assert.deepEqual(await codesIn(field('border: 0; background: none')), []);
  });

  const rowsIn = async (css, body, widths = [320, 700]) => {
    const { media } = await context.open(html(style(`body { margin: 0 } ${css}`), body));
    return (await media.audit({ widths })).map(({ code, widths }) => `${code} ${widths}`);
  };

  test('a closed menu that keeps its border is left alone, and a row that hides its last link is not', async () => {
    const css = `nav { overflow: hidden; height: 30px } a { float: left; width: 200px; height: 30px }
      @media (width < 500px) { nav { height: 0; border-top: 4px solid } }`;
    const links = '<nav><a href="#">Home</a><a href="#">Prices</a><a href="#">Sign in</a></nav>';
    assert.deepEqual(await rowsIn(css, links), ['clipped 500,599']);
    assert.deepEqual(await rowsIn(css, links.replace('<nav', '<nav aria-hidden="true"')), []);
  });

  test('two texts of a link that is a whole card can run into each other', async () => {
    const css = `a { display: block; height: 120px } h2, p { margin: 0; font: 20px/20px serif }
      @media (width < 400px) { p { margin-top: -20px } }`;
    const card = '<a href="#"><h2>Winter sale</h2><p>Ends on Monday</p></a>';
    assert.deepEqual(await rowsIn(css, card), ['overlap 320,399']);
  });

  test('a pseudo-element may be the background of white text, unless it is a thin line', async () => {
    const css = (width) => `div { position: relative } @media (width < 400px) { p { color: #fff } }
      div::before { content: ''; position: absolute; z-index: -1; width: ${width}; height: 100%; background: #888 }`;
    const body = '<div><p>An agency is born</p></div>';
    assert.deepEqual(await rowsIn(css('2px'), body), ['invisible 320,399']);
    assert.deepEqual(await rowsIn(css('100%'), body), []);
  });

  test('a logo that the side of the page cuts is found, and a cropped or decorative picture is not', async () => {
    const source = "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' width='100' height='40'/>";
    const picture = (alt) => `<div><img alt="${alt}" src="${source}"></div>`;
    const narrow = (rule) => `@media (width < 400px) { ${rule} }`;
    assert.deepEqual(await rowsIn(narrow('div { margin-left: -20px }'), picture('Acme')), [
      'clipped 320,399',
    ]);
    assert.deepEqual(await rowsIn(narrow('div { margin-left: -20px }'), picture('')), []);
    assert.deepEqual(await rowsIn(narrow('div { width: 60px; overflow: hidden }'), picture('Acme')), []);
  });

  test('text is not invisible for a moment of a chain of transitions, or on a fixed bar over a picture', async () => {
    const chain = `body { color: #000; transition: color 9s } div, p { transition: color 9s }
      @media (width < 400px) { body { color: #fff; background: #000 } }`;
    assert.deepEqual(await rowsIn(chain, '<div><p>Prerequisites</p></div>'), []);
    const hero = `nav { position: fixed; top: 0; color: #fff } header { height: 300px; background: #224 }
      p { margin-top: 3000px; width: 30px; overflow: hidden; white-space: nowrap }`;
    const body = '<nav>Material</nav><header></header><p>Total due</p>';
    assert.deepEqual(await rowsIn(hero, body), ['clipped 320,700']);
  });

  test('a badge may sit on an avatar, and not on a word', async () => {
    const css = 'p { position: relative } b { position: absolute; left: 0; width: 24px; background: red }';
    assert.deepEqual(await rowsIn(css, '<p><span>now</span><b>3</b></p>'), ['overlap 320,700']);
    assert.deepEqual(
      await rowsIn(`${css} b { left: 20px; top: -8px }`, '<p><span>SK</span><b>3</b></p>'),
      [],
    );
  });

  test('a button that leads to a form is pressed, and each way in which that is cut off is told', async () => {
    const css = `div { position: fixed; top: 0; right: 0; width: 360px; background: #eee } p { height: 450px }
      ul { max-height: calc(100vh - 360px); overflow: auto; margin: 0 } li { height: 40px }`;
    const toggles = 'onclick="panel.hidden = !panel.hidden"';
    const { media } = await context.open(
      html(
        style(css),
        `<button ${toggles}>Add user</button><button onclick="throw 1">Add to cart</button>
        <div id="panel" hidden>Username<ul>${'<li>Role'.repeat(3)}</ul><p></p><button style="margin-left: 99px">Save</button></div>`,
      ),
    );
    const problems = await media.audit({ widths: [320, 700], open: true });
    assert.deepEqual(
      problems.map(({ message }) => /^After "Add user": .*"(.*)" is cut off/.exec(message)?.[1]).sort(),
      ['Role', 'Save', 'Username'],
    );
  });

  test('what hangs from a sticky bar is out of reach below the window, and the end of a tall sidebar is not', async () => {
    const css = 'main { height: 3000px } header, aside { position: sticky; top: 0 } p { margin-top: 400px }';
    const menu = '<header><div style="position: absolute; right: 0"><p>View all</p></div></header>';
    assert.deepEqual(await rowsIn(css, `${menu}<main></main>`), ['clipped 667,667']);
    assert.deepEqual(await rowsIn(css, '<main><aside>Topics<p>Last topic</p></aside></main>'), []);
  });

  test('a declaration in a nested query is a cause like any other', async () => {
    const { page, media } = await context.open(html(style('p { @media (width >= 400px) { width: 900px } }')));
    const [{ message, cause }] = await media.audit({ widths: [390, 410] });
    assert.match(message, /It starts with \(width >= 400px\)/);
    assert.deepEqual([cause.value, await page.evaluate('t.offsetWidth')], ['900px', 900]);
  });

  test('a floating button over the footer has no cause, and the cure leaves it where it is', async () => {
    const css =
      'a { position: fixed; left: 0; bottom: 0; padding: 20px; background: red } div { height: 2000px }';
    const { media } = await context.open(
      html(style(css), '<div></div><footer>Licence</footer><a href="#">Buy</a>'),
    );
    const [{ cause, cure }] = await media.audit({ widths: [320, 340] });
    assert.equal(cause, null);
    assert.match(cure, /^(?:footer|body) \{ padding-bottom: \d+px \}$/);
  });

  test('variants of one component, and both ends of a centred row, are one problem', async () => {
    const card = (kind) => `<div class="card-${kind}"><p class="title ${kind}">Subscription</p></div>`;
    const cards = 'div { border: 1px solid } @media (width < 400px) { div { width: 30px } }';
    assert.deepEqual(await rowsIn(cards, card('new') + card('old')), ['protrusion 320,399']);
    const row = 'nav { display: flex; justify-content: center } p { flex: none; width: 100px }';
    assert.deepEqual(await rowsIn(row, `<nav>${'<p>January</p>'.repeat(5)}</nav>`, [320, 400]), [
      'overflow 320,400',
    ]);
  });

  test('where two queries both hold, what they show is a problem only side by side', async () => {
    const css = `.wide, .narrow { display: none }
      @media (min-width: 600px) { .wide { display: block } } @media (max-width: 600px) { .narrow { display: block } }`;
    const [wide, narrow] = ['<p class="wide">All pages</p>', '<p class="narrow">Menu</p>'];
    assert.deepEqual(await rowsIn(css, `<header>${wide}${narrow}</header>`), ['small-range 600,600']);
    const apart = `${'<div>Text'.repeat(4)}${narrow}`;
    assert.deepEqual(await rowsIn(css, `<header>${wide}</header>${apart}`), []);
  });

  test('a problem that starts where a plain query ends says so, however that query is written elsewhere', async () => {
    const css = `body { margin: 0 } @media (width <= 700px) { b { top: 0 } }
      p { width: 750px } @media (max-width: 700px) { p { width: auto } }`;
    const { media } = await context.open(html(style(css)));
    const [{ message }] = await media.audit({ widths: [600, 800] });
    assert.match(message, /It starts where \(max-width: 700px\) ends/);
  });

  test('in print, a page may be as much wider than the paper as the browser shrinks away', async () => {
    const messagesAt = async (width) => {
      const css = `body { margin: 0 } @media print { p { min-width: ${width}px } }`;
      const { media } = await context.open(html(style(css)), { emulate: { media: 'print' } });
      return (await media.audit({ widths: [794, 794] })).map(({ message }) => message);
    };
    assert.deepEqual(await messagesAt(992), []);
    assert.deepEqual(await messagesAt(1094), ['The page is wider than the paper by 300 px, because of p#t.']);
  });

  test('breakpoints in the wrong order are told with the rule that wins, and the right order is not', async () => {
    const rules = ['@media (--phone) { p { color: red } }', '@media (--tablet) { p { color: blue } }'];
    const problemIn = async (ordered, body) => {
      const definitions = '@custom-media --phone (width < 480px); @custom-media --tablet (width < 900px);';
      const { media } = await context.open(html(style(`${definitions}\n${ordered.join('\n')}`), body));
      return problemOf(await media.report(), 'never-wins');
    };
    const { severity, names, location, message } = await problemIn(rules);
    assert.deepEqual([severity, names, location.line], ['info', ['--phone'], 2]);
    assert.match(message, /color.*--phone.*--tablet/);
    assert.equal(await problemIn(rules.toReversed()), undefined);
    assert.equal(await problemIn(rules, '<div>No element has both.</div>'), undefined);
    assert.equal(await problemIn([rules[0].replace('red', 'red !important'), rules[1]]), undefined);
    assert.equal(await problemIn([rules[0].replace('p {', 'body p {'), rules[1]]), undefined);
    const generated = rules.map((rule, index) => rule.replace('p {', `.at-${index}\\:colour {`));
    assert.equal(await problemIn(generated, '<p class="at-0:colour at-1:colour">x</p>'), undefined);
    const container = [700, 600].map(
      (width) => `@media (min-width: ${width}px) { .container { max-width: ${width}px } }`,
    );
    assert.equal(await problemIn(container, '<p class="container">x</p>'), undefined);
  });

  test('a form whose fields have the names of its properties is reported on like any other', async () => {
    const css = `body { margin: 0 } @media (width < 400px) { #order { width: 450px } #order { top: 1px } }
      @media (width < 900px) { #order { top: 2px } }`;
    const form = (attributes) => `<form ${attributes}>Rooms<p>Adults<p>Children</p>${HIDING_FIELDS}</form>`;
    const { media } = await context.open(html(style(css), form('id="order" name="host"') + form('')));
    assert.match(problemOf(await media.report(), 'never-wins').message, /^top of #order/);
    const [{ elements, message }, ...others] = await media.audit({ widths: [320, 500], ignore: ['aside'] });
    assert.deepEqual([elements, others], [['#order'], []]);
    assert.match(message, /because of form#order\. It ends with \(width < 400px\)/);
  });

  test('such a form hides nothing in it from the audit, which also puts back how far it was scrolled', async () => {
    const css = `body { margin: 0 } form { height: 100px; overflow: hidden auto } .long { height: 900px }
      @media (width < 400px) { form p { width: 0; margin-left: 90%; white-space: nowrap } }`;
    const form = `<form class="order"><p>Two rooms for four adults</p><div class="long"></div>${HIDING_FIELDS}</form>`;
    const { page, media } = await context.open(html(style(css), `<main>${form}</main>`));
    await page.evaluate(() => document.forms[0].scrollTo(0, 5));
    const problems = await media.audit({ widths: [320, 500] });
    assert.deepEqual(
      problems.map(({ code, elements }) => [code, elements]),
      [['clipped', ['p', 'form.order']]],
    );
    assert.match(problems[0].message, /form\.order/);
    assert.equal(
      await page.evaluate(() => Reflect.get(Element.prototype, 'scrollTop', document.forms[0])),
      5,
    );
  });

  test('white text is left alone over a fixed picture, also below the first screen', async () => {
    const css = (
      position,
    ) => `div { position: ${position}; inset: 0; z-index: -1; background: linear-gradient(#000, #333) }
      p { color: #fff } @media (width < 400px) { p { margin-top: 150vh } }`;
    const body = '<div></div><p>Coming soon</p>';
    assert.deepEqual(await rowsIn(css('fixed'), body), []);
    assert.deepEqual(await rowsIn(css('absolute'), body), ['invisible 320,399']);
    const aside = `${css('fixed')} p { margin-left: 400px; width: 100px }`;
    assert.deepEqual(await rowsIn(aside, body), ['overflow 320,499']);
  });

  test('a label that is indented out of its box is left alone, and one that is only cut is not', async () => {
    const css = (indent) => `a { display: block; overflow: hidden; white-space: nowrap }
      @media (width < 400px) { a { width: 40px; text-indent: ${indent} } }`;
    assert.deepEqual(await rowsIn(css('40px'), '<a href="#">Open the menu</a>'), []);
    const offScreen = `${css('40px')} a { position: fixed; right: 0; overflow: visible }`;
    assert.deepEqual(await rowsIn(offScreen, '<a href="#">Open the menu</a>'), []);
    assert.deepEqual(await rowsIn(css('4px'), '<a href="#">Open the menu</a>'), ['clipped 320,399']);
  });

  test('another sound layout for one pixel is no problem', async () => {
    const css = '@media (min-width: 600px) and (max-width: 600px) { nav { float: right } }';
    assert.deepEqual(await rowsIn(css, '<nav><a href="#">Home</a></nav>'), []);
  });

  test('text that has left its own box can be covered there, or run into other text', async () => {
    const row =
      'div { display: flex } p { flex: none; width: 40px; white-space: nowrap } p + p { width: 200px }';
    const body = '<div><p>Total with shipping</p><p>Twelve euros and more</p></div>';
    assert.deepEqual(await rowsIn(row, body), ['overlap 320,700']);
    const cover = 'p + p { position: relative; background: #eee; color: #0000 }';
    assert.deepEqual(await rowsIn(row + cover, body), ['overlap 320,700']);
  });

  test('what a small range hides in two places is a problem only if nothing comes in its place', async () => {
    const css = `@media (min-width: 600px) { button { display: none } } @media (max-width: 599px) { nav { display: none } }
      @media (max-width: 600px) { aside { display: none } }`;
    const page = (menu) =>
      `<header>Shop<button>Menu</button>${menu}</header>${'<div>Text'.repeat(4)}<aside>Offers</aside>`;
    assert.deepEqual(await rowsIn(css, page('<nav>All pages</nav>')), []);
    assert.deepEqual(await rowsIn(css, page('')), ['small-range 600,600']);
  });

  test('a query that ends one pixel later is not blamed, and of several ranges the one at the query is named', async () => {
    const messageWith = async (css) => {
      const { media } = await context.open(html(style(`body { margin: 0 } ${css}`)));
      return (await media.audit({ widths: [320, 900] }))[0].message;
    };
    const wide = '@media (min-width: 768px) { p { width: 800px } }';
    assert.match(
      await messageWith(`${wide} @media (max-width: 768px) { p { top: 0 } }`),
      /\. It starts with \(min-width: 768px\)/,
    );
    assert.match(
      await messageWith(`p { width: 350px } ${wide}`),
      /\. It starts at 768 px with \(min-width: 768px\)/,
    );
  });

  test('a query that starts where the search does is not blamed', async () => {
    const css = 'body { margin: 0 } p { width: 400px } @media (min-width: 320px) { p { top: 0 } }';
    const { media } = await context.open(html(style(css)));
    const [{ message, location }] = await media.audit({ widths: [320, 500] });
    assert.deepEqual(
      [message, location],
      ['The page scrolls sideways by up to 80 px, because of p#t.', null],
    );
  });

  test('a missing viewport is told only of a page that has rules for phones', async () => {
    const hasProblem = async (markup) => {
      const { media } = await context.open(markup);
      return !!problemOf(await media.report(), 'missing-viewport');
    };
    const phones = style('@media (max-width: 480px) { p { color: red } }');
    assert.equal(await hasProblem(`<!doctype html>${phones}<p>x`), true);
    assert.equal(await hasProblem(html(phones)), false);
    assert.equal(await hasProblem(`<!doctype html>${style('@media print { p { color: red } }')}<p>x`), false);
  });
});
