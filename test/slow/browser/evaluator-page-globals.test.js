import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { html, inEachBrowser, isGreen, link, style, when } from '../../support/pages.js';
import { becomesGreen, ON, troubleOf } from '../../support/styles.js';

const RUNTIME = readFileSync(new URL('../../../dist/runtime.js', import.meta.url));

/** Puppeteer's own scripts need the language's globals, so those are taken only in part. */
const NAMES = [
  ...['Node', 'Element', 'URL', 'Document', 'ShadowRoot', 'NodeFilter', 'CSS', 'MediaList', 'CSSStyleSheet'],
  ...[
    'MutationObserver',
    'HTMLLinkElement',
    'TextDecoder',
    'AbortSignal',
    'Blob',
    'WeakRef',
    'WeakSet',
    'Math',
  ],
  ...[
    'fetch',
    'origin',
    'performance',
    'navigator',
    'setTimeout',
    'addEventListener',
    'innerWidth',
    'parent',
  ],
];
const DECLARATIONS = {
  class: (name) => `class ${name} {}`,
  const: (name) => `const ${name} = 'a';`,
  function: (name) => `function ${name}() { throw new Error('${name}'); }`,
};

const filesWith = (head, declare, names = NAMES) => ({
  '/': html(
    `${head}<script>${names.map(declare).join('\n')}</script>${link('/a.css')}`,
    `<p id="t"><template shadowrootmode="open">${style('@media (--a) { :host { top: 0 } }')}</template></p>`,
  ),
  '/a.css': `@import "b.css"; ${when('(--a)')}`,
  '/b.css': ON,
  '/runtime.js': RUNTIME,
});

inEachBrowser('a page with globals of its own', (context) => {
  for (const [kind, declare] of Object.entries(DECLARATIONS)) {
    test(`declared by ${kind}, they break neither the evaluator nor the report nor emulation`, async () => {
      const { page, media } = await context.open(filesWith('', declare));
      assert.equal(await isGreen(page), true);
      const report = await media.report();
      assert.deepEqual([troubleOf(report), report.definitions[0].uses.length], [[], 2]);
      await media.emulate({ width: 0 });
      assert.equal(await isGreen(page), false);
    });
  }

  test("they don't break the runtime script, nor do the language's own names", async () => {
    const names = [
      ...NAMES,
      'Map',
      'Set',
      'Object',
      'Reflect',
      'Symbol',
      'Number',
      'Array',
      'JSON',
      'Promise',
    ];
    context.site.serve(filesWith('<script src="/runtime.js"></script>', DECLARATIONS.class, names));
    const page = await context.newPage();
    await page.goto(context.site.url());
    await becomesGreen(page);
  });
});
