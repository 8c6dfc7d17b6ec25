import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { html, inEachBrowser } from '../../support/pages.js';
import { runs } from '../../support/random.js';
import { PROBE } from '../../support/styles.js';
import { eventually } from '../../support/wait.js';

const NAMES = ['--a', '--b', '--c'];
const PROBES = ['a', 'b', 'c', 'not-a', 'not-b', 'not-c', 'extra'];
const USES = NAMES.map(
  (name) =>
    `@media (${name}) { .${name.slice(2)} { color: green } } @media not (${name}) { .not${name.slice(1)} { color: green } }`,
);

const name = fc.constantFrom(...NAMES);
const query = fc.oneof(
  fc.constantFrom('(width > 0px)', '(width < 0px)', 'print'),
  name.map((each) => `(${each})`),
  name.map((each) => `not (${each})`),
);
const definition = fc.tuple(name, query).map(([each, text]) => `@custom-media ${each} ${text};`);
const use = query.map((text) => `@media ${text} { .extra { color: green } }`);
const rule = fc.oneof(
  { weight: 4, arbitrary: definition },
  use,
  fc.tuple(query, definition).map(([text, inner]) => `@media ${text} { ${inner} }`),
  fc.tuple(fc.constantFrom('x', 'y'), definition).map(([layer, inner]) => `@layer ${layer} { ${inner} }`),
);
const text = fc.array(rule, { minLength: 1, maxLength: 3 }).map((rules) => rules.join(' '));
const change = (action, fields) =>
  fc.record({
    action: fc.constant(action),
    sheet: fc.nat(7),
    wait: fc.constantFrom('', 'microtask', 'task'),
    ...fields,
  });
const tree = fc.nat(2);
const changes = fc.array(
  fc.oneof(
    {
      weight: 3,
      arbitrary: change('add', { kind: fc.constantFrom('style', 'link', 'adopted'), tree, text }),
    },
    change('remove'),
    change('move', { tree }),
    change('write', { text }),
    change('insert', { text: use }),
    change('media', { text: query }),
    change('toggle'),
    { weight: 2, arbitrary: change('value', { name, value: fc.option(fc.boolean(), { freq: 2 }) }) },
  ),
  { minLength: 6, maxLength: 25, size: 'max' },
);

/** Makes the changes in a document with two nested shadow trees. Returns additions that give the same end state. */
async function play(steps, content) {
  const roots = [document];
  document.body.innerHTML = content;
  for (const depth of [0, 1]) {
    roots.push(roots[depth].querySelector('div').attachShadow({ mode: 'open' }));
    roots[depth + 1].innerHTML = content;
  }
  window.colours = () =>
    roots.map((root) =>
      [...root.querySelectorAll('p')].filter((each) => green(each)).map((each) => each.className),
    );

  const sheets = [];
  const write = ({ kind, object, text }) => {
    if (kind === 'adopted') object.replaceSync(text);
    else if (kind === 'link') object.href = `/sheet.css?${encodeURIComponent(text)}`;
    else object.textContent = text;
  };
  const setMedia = ({ object, media }) => Reflect.set(object, 'media', media);
  const takeOut = (sheet) => {
    sheets.splice(sheets.indexOf(sheet), 1);
    const adopted = roots[sheet.tree].adoptedStyleSheets;
    if (sheet.kind === 'adopted') adopted.splice(adopted.indexOf(sheet.object), 1);
    else sheet.object.remove();
  };
  const putIn = (sheet) => {
    sheets.push(sheet);
    if (sheet.kind === 'adopted') roots[sheet.tree].adoptedStyleSheets.push(sheet.object);
    else (roots[sheet.tree].body ?? roots[sheet.tree]).append(sheet.object);
  };

  for (const step of steps) {
    const { action, kind } = step;
    let sheet = sheets[step.sheet % sheets.length];
    if (action === 'add') {
      const object = kind === 'adopted' ? new CSSStyleSheet() : document.createElement(kind);
      if (kind === 'link') object.rel = 'stylesheet';
      sheet = { media: '', ...step, wait: '', object };
      write(sheet);
      setMedia(sheet);
      if (kind === 'link' && sheet.disabled) object.disabled = true;
      putIn(sheet);
    } else if (action === 'value' && step.value === null) CSS.customMedia.delete(step.name);
    else if (action === 'value') CSS.customMedia.set(step.name, step.value);
    else if (!sheet) continue;
    else if (action === 'remove' || action === 'move') {
      takeOut(sheet);
      if (action === 'move') putIn(Object.assign(sheet, { tree: step.tree }));
    } else if (action === 'write') write(Object.assign(sheet, { text: step.text }));
    else if (action === 'media') setMedia(Object.assign(sheet, { media: step.text }));
    else if (action === 'toggle') {
      // Chromium may still apply a link that is disabled while it loads, plain rules and all.
      while (sheet.kind === 'link' && !sheet.disabled && sheet.object.sheet?.href !== sheet.object.href)
        await new Promise((resolve) => setTimeout(resolve));
      sheet.object.disabled = sheet.disabled = !sheet.disabled;
    } else if (sheet.kind === 'adopted') {
      sheet.object.insertRule(step.text, sheet.object.cssRules.length);
      sheet.text += step.text;
    }
    // A style element forgets that it was disabled when it gets a new sheet.
    if (sheet?.disabled && !sheet.object.disabled) sheet.object.disabled = true;
    if (step.wait) await (step.wait === 'task' ? new Promise((resolve) => setTimeout(resolve)) : null);
  }
  return [
    ...[...CSS.customMedia].map(([each, value]) => ({ action: 'value', name: each, value })),
    ...sheets.map(({ object: _, ...rest }) => rest),
  ];
}

inEachBrowser('random changes', ({ open }) => {
  test('any sequence of them ends in the same styles as a fresh load', async () => {
    const content = `<style>${USES.join('')}</style>${PROBES.map((each) => `<p class="${each}"></p>`).join('')}<div></div>`;
    const files = {
      '/': html(PROBE, '<body>'),
      '/sheet.css': (request, response) =>
        response
          .writeHead(200, { 'content-type': 'text/css' })
          .end(decodeURIComponent(request.url.split('?')[1])),
    };
    const [changed, fresh] = [await open(files), await open(files)];
    const outcomes = new Set();
    const property = fc.asyncProperty(changes, async (steps) => {
      await changed.page.bringToFront();
      await Promise.all([changed.page.reload(), fresh.page.reload()]);
      const state = await changed.page.evaluate(play, structuredClone(steps), content);
      await fresh.page.evaluate(play, state, content);
      await fresh.media.ready();
      const expected = await fresh.page.evaluate('colours()');
      outcomes.add(JSON.stringify(expected));
      await eventually(() => changed.page.evaluate('colours()'), expected);
    });
    // Each attempt to shrink a failure would wait out its full time.
    await fc.assert(property, { ...runs(30), endOnFailure: true });
    assert.ok(outcomes.size > 10);
  });
});
