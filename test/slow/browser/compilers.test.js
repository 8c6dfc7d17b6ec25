import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  buildComponent,
  buildThenMinify,
  buildWithLightning,
  buildWithPostcss,
  buildWithSass,
  greenIds,
  greenWhile,
  rowsOf,
  SOURCE_ROWS,
  SOURCES,
} from '../../support/builds.js';
import { codesOf, definitionOf, inEachBrowser, problemOf } from '../../support/pages.js';
import { eventually } from '../../support/wait.js';

const green = (id) => `{ #${id} { color: green } }`;
const linesOf = ({ uses }) => uses.map(({ location }) => location.line);

const BUILDERS = {
  'postcss-custom-media': buildWithPostcss,
  'minified Lightning CSS': buildWithLightning,
  'postcss-custom-media and then a minifier': buildThenMinify,
};

const LISTS = `@custom-media --either (max-width: 600px), (min-width: 1000px);
@media (--either) and (min-height: 1px) ${green('both')}
@media not (--either) ${green('neither')}
@media (min-height: 5000px) { @media (--either) ${green('never')} }
#nested { @media (--either) { color: green } }
@media (--either), (min-width: 5000px) ${green('list')}
`;

inEachBrowser(
  'compiled builds',
  (context) => {
    for (const [compiler, build] of Object.entries(BUILDERS)) {
      test(`after ${compiler}, the report has the authored names, lines, uses and live values`, async () => {
        const { page, media } = await context.open(await build());
        const report = await media.report();
        assert.deepEqual(rowsOf(report), SOURCE_ROWS);
        assert.deepEqual(report.problems, []);
        const { origin, query, resolved, uses } = definitionOf(report, '--roomy');
        assert.deepEqual(
          { origin, query, resolved, uses },
          {
            origin: 'source-map',
            query: '(--wide) and (min-height: 100px)',
            resolved: '(min-width: 1000px) and (min-height: 100px)',
            uses: [
              {
                query: '(--roomy)',
                kind: 'rule',
                location: {
                  url: context.site.url('/src/app.css'),
                  line: 15,
                  column: 1,
                  endLine: 15,
                  endColumn: 17,
                },
              },
            ],
          },
        );
        await page.setViewport({ width: 500, height: 600 });
        assert.equal(definitionOf(await media.report(), '--narrow').value, true);
      });

      test(`after ${compiler}, forcing moves exactly the rules written with the name, also after a reload`, async () => {
        const opened = await context.open(await build());
        const { page, media } = opened;
        assert.deepEqual(await greenWhile(opened, { '--wide': true, '--medium': false }), ['wide', 'roomy']);
        await media.emulate({ '--narrow': true });
        assert.deepEqual(await greenIds(page), ['narrow', 'medium']);
        await page.reload();
        await eventually(() => greenIds(page), ['narrow', 'medium']);
        const { emulated, value, pageValue } = definitionOf(await media.report(), '--narrow');
        assert.deepEqual({ emulated, value, pageValue }, { emulated: true, value: true, pageValue: false });
        await media.detach();
        assert.deepEqual(await greenIds(page), ['medium']);
      });

      test(`after ${compiler}, forcing is right for rules that use a list, however they were split`, async () => {
        const opened = await context.open(await build({ 'app.css': LISTS }));
        assert.deepEqual(linesOf(definitionOf(await opened.media.report(), '--either')), [2, 3, 4, 5, 6]);
        assert.deepEqual(await greenWhile(opened, { '--either': true }), ['both', 'nested', 'list']);
        await opened.page.setViewport({ width: 500, height: 600 });
        assert.deepEqual(await greenWhile(opened, { '--either': false }), ['neither']);
      });
    }

    test('a name from a map is explained through the names that it reads', async () => {
      const { media } = await context.open(await buildWithPostcss(), { width: 1200 });
      const { matches, resolved, tree } = await media.explain('(--roomy)');
      assert.deepEqual([matches, resolved], [true, '(min-width: 1000px) and (min-height: 100px)']);
      assert.match(JSON.stringify(tree), /"name":"--wide"/);
    });

    test("the panel's snapshot and excerpt show the authored file", async () => {
      const { page, media } = await context.open(await buildWithLightning());
      const { id, location } = definitionOf(await media.report(), '--medium');
      const [{ listing, values, detail }, { firstLine, lines }] = await page.evaluate(
        async (selected, location) => {
          const { inspector } = window[Symbol.for('custom-media-devtools')];
          return [
            await inspector.snapshot({ stamp: null, selected, query: '', wait: false }),
            inspector.excerpt(location),
          ];
        },
        id,
        location,
      );
      assert.deepEqual(
        [listing.hasSourceMaps, values, detail.uses[0].query],
        [true, [false, false, true, false], '(--medium)'],
      );
      assert.equal(lines[location.line - firstLine], SOURCES['tokens.css'].split('\n')[3]);
    });

    test('a token file that two sheets import is listed once, with the uses of both', async () => {
      const sources = { ...SOURCES, 'menu.css': `@import "tokens.css";\n@media (--narrow) ${green('menu')}` };
      const opened = await context.open(
        await buildWithLightning(sources, { entries: ['app.css', 'menu.css'] }),
      );
      assert.deepEqual(
        rowsOf(await opened.media.report()),
        SOURCE_ROWS.with(0, '--narrow tokens.css:2 false app.css:3 menu.css:2'),
      );
      assert.deepEqual(await greenWhile(opened, { '--narrow': true }), ['narrow', 'medium', 'menu']);
    });

    test('definitions that the build also kept are listed once, and forcing moves both copies of a rule', async () => {
      const opened = await context.open(await buildWithPostcss(SOURCES, { preserve: true }), { width: 500 });
      const { definitions } = await opened.media.report();
      assert.deepEqual(
        definitions.map(({ origin }) => origin),
        ['css', 'css', 'css', 'css'],
      );
      assert.deepEqual(await greenWhile(opened, { '--narrow': false }), ['twin']);
    });

    test('rules that a minifier merged are forced if they share their name, and else named and left alone', async () => {
      const css = `@custom-media --a (max-width: 600px);
@custom-media --b (max-width: 600px);
@custom-media --c (min-width: 1000px);
@media (--a) ${green('a')}
@media (--b) ${green('b')}
@media (--c) ${green('c')}
@media (--c) { #c2 { color: green; margin: 0 } }
@media (min-height: 5000px) ${green('apart')}
@media (--c) { #c3 { color: green; padding: 0 } }
@media (min-width: 1000px) { #plain { color: green; border: 0 } }
@media (--a) ${green('a2')}`;
      const files = await buildThenMinify({ 'app.css': css });
      assert.match(files['/app.css'], /#a,#b\{/);
      const { page, media } = await context.open(files, { emulate: { '--a': true, '--c': true } });
      assert.deepEqual(await greenIds(page), ['c', 'c2', 'a2']);
      const report = await media.report();
      const stuck = report.definitions.map(({ uses }) =>
        linesOf({ uses: uses.filter((use) => use.unforceable) }),
      );
      assert.deepEqual(stuck, [[4], [5], [9]]);
      assert.deepEqual(codesOf(report), ['unforceable', 'unforceable']);
      assert.match(
        report.problems[0].message,
        /^Forcing --a may not move 1 rule: app\.css:4 \(the build merged it/,
      );
    });

    test('definitions from global data are inferred from their rules, and none is reported as undefined', async () => {
      const sources = {
        'tokens.css': `${SOURCES['tokens.css']}@custom-media --on true;\n@custom-media --tall (min-height: 5000px);`,
        'app.css': `@media (--narrow) ${green('narrow')}
@media (--narrow) and (min-height: 1px) ${green('also')}
@media (--on) ${green('on')}
@media (--tall) and (min-width: 1px) ${green('tall')}
@media (--tall) and (--narrow) ${green('both')}`,
      };
      const opened = await context.open(await buildWithPostcss(sources, { globals: ['tokens.css'] }));
      const report = await opened.media.report();
      assert.deepEqual(
        report.definitions.map(({ name, query, value, inferred, location }) => [
          name,
          query,
          value,
          inferred,
          location,
        ]),
        [
          ['--narrow', '(max-width: 600px)', false, true, null],
          ['--on', 'true', true, true, null],
          ['--tall', '', null, true, null],
        ],
      );
      assert.deepEqual(report.problems, []);
      assert.deepEqual(await greenWhile(opened, { '--tall': true }), ['on', 'tall']);
      await opened.media.emulate({ '--narrow': true });
      assert.deepEqual(await greenIds(opened.page), ['narrow', 'also', 'on']);
      assert.match(
        problemOf(await opened.media.report(), 'unforceable').message,
        /1 rule: app\.css:5 \(no source map says what --tall means/,
      );
    });

    const OMITTED = {
      'tokens.css':
        '@custom-media --narrow (max-width: 600px);\n@custom-media --wide not (--narrow);\n@custom-media --tall (min-height: 5000px);',
      'app.css': `@import "tokens.css";\n@media (--narrow) ${green('narrow')}\n@media (--wide) ${green('wide')}\n@media (--tall) ${green('tall')}`,
    };

    test('an imported file that the map leaves out is fetched where it is served, also from a ring of imports', async () => {
      const served = { '/src/tokens.css': `@import "app.css"; ${OMITTED['tokens.css']}` };
      const opened = await context.open({ ...(await buildWithPostcss(OMITTED)), ...served });
      assert.deepEqual(rowsOf(await opened.media.report()), [
        '--narrow tokens.css:1 false app.css:2',
        '--wide tokens.css:2 true app.css:3',
        '--tall tokens.css:3 false app.css:4',
      ]);
      assert.deepEqual(await greenWhile(opened, { '--narrow': true }), ['narrow']);
    });

    test('where it is not served, forcing warns of the inferred names that may read the forced one', async () => {
      const { media } = await context.open(await buildWithPostcss(OMITTED));
      await media.emulate({ '--narrow': true });
      assert.match(
        problemOf(await media.report(), 'unforceable').message,
        /1 rule: app\.css:3 \(--wide is known only as compiled, and may read it\)\. Force those names too/,
      );
      await media.emulate({ '--wide': false });
      assert.deepEqual((await media.report()).problems, []);
    });

    test('a rule that the build left uncompiled stays dead, and the problem says where the definition was', async () => {
      const sources = { ...SOURCES, 'lost.css': `@media (--medium) ${green('lost')}` };
      const { page, media } = await context.open(
        await buildWithPostcss(sources, { entries: ['app.css', 'lost.css'] }),
      );
      const report = await media.report();
      assert.deepEqual(await greenIds(page), ['medium']);
      assert.deepEqual(codesOf(report), ['undefined']);
      assert.match(
        report.problems[0].message,
        /had its definition in tokens\.css:4, but left this query uncompiled/,
      );
      assert.equal(report.problems[0].location.url, context.site.url('/lost.css'));
    });

    test('a name that the build left in one part of a split rule is undefined, not inferred', async () => {
      const css = `${LISTS.split('\n')[0]}\n@media (--either) and (--nope) ${green('dead')}`;
      const { media } = await context.open(await buildWithPostcss({ 'app.css': css }));
      const report = await media.report();
      assert.deepEqual(
        report.definitions.map(({ name }) => name),
        ['--either'],
      );
      assert.match(problemOf(report, 'undefined').message, /^--nope is not defined/);
    });

    test('Sass sources are read past their variables and comments, and rules move from inside mixins', async () => {
      const sources = {
        '_tokens.scss': `$large: 1000px;
@custom-media --narrow (max-width: 600px);
// @custom-media --retired (color);
@custom-media --wide (min-width: #{$large});
@mixin narrow { @media (--narrow) { @content; } }`,
        'app.scss': `@use "_tokens.scss" as tokens;
#nested { @media (--narrow) { color: green } }
#mixed { @include tokens.narrow { color: green } }
@media (--wide) and (min-height: 1px) { #wide { color: green } }
@media (min-height: 5000px) { #folded { @media (--narrow) { color: green } } }
@media (min-height: 5000px) { #joined { @include tokens.narrow { color: green } } }`,
      };
      const opened = await context.open(await buildWithSass(sources));
      const report = await opened.media.report();
      assert.deepEqual(rowsOf(report), [
        '--narrow _tokens.scss:2 false app.scss:2 _tokens.scss:5 app.scss:5',
        '--wide _tokens.scss:4 false app.scss:4',
      ]);
      const { query, resolved } = definitionOf(report, '--wide');
      assert.deepEqual([query, resolved], ['(min-width: #{$large})', '(min-width: 1000px)']);
      assert.deepEqual(report.problems, []);
      assert.deepEqual(await greenWhile(opened, { '--narrow': true, '--wide': true }), [
        'nested',
        'mixed',
        'wide',
      ]);
    });

    test('a Sass partial that the map leaves out still gives its definitions, as inferred', async () => {
      const sources = {
        '_tokens.scss': SOURCES['tokens.css'].replace(/^.*\n/, ''),
        'app.scss': `@use "_tokens.scss";\n@media (--roomy) ${green('roomy')}`,
      };
      const opened = await context.open(await buildWithSass(sources));
      assert.equal(
        definitionOf(await opened.media.report(), '--roomy').query,
        '(--wide) and (min-height: 100px)',
      );
      assert.deepEqual(await greenWhile(opened, { '--wide': true }), ['roomy']);
    });

    test("Sass's indented syntax is read, without what is commented out", async () => {
      const sass = `// retired
  @custom-media --retired (color)
@custom-media --narrow (max-width: 600px)
#narrow
  @media (--narrow)
    color: green
`;
      const opened = await context.open(await buildWithSass({ 'app.sass': sass }, { entries: ['app.sass'] }));
      assert.deepEqual(rowsOf(await opened.media.report()), ['--narrow app.sass:3 false app.sass:5']);
      assert.deepEqual(await greenWhile(opened, { '--narrow': true }), ['narrow']);
    });

    for (const [name, markup] of [
      ['Card.vue', "<template><p>It's @custom-media --prose (color);</p></template>"],
      ['Card.svelte', "{#if open}<p>It's @custom-media --prose (color);</p>{/if}"],
    ]) {
      test(`in ${name}, only the styles are read, at their lines in the component`, async () => {
        const text = `${markup}
<!-- <style>@custom-media --comment (color);</style> -->
<script>const text = '<style>@custom-media --script (color);</style>';</script>
<style scoped>
  @custom-media --narrow (max-width: 600px);
  @media (--narrow) ${green('narrow')}
</style>`;
        const opened = await context.open(await buildComponent(name, text));
        assert.deepEqual(rowsOf(await opened.media.report()), [`--narrow ${name}:5 false ${name}:6`]);
        assert.deepEqual(await greenWhile(opened, { '--narrow': true }), ['narrow']);
      });
    }
  },
  { inFirefox: /forcing moves exactly/ },
);
