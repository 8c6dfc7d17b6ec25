import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html, isGreen, style, when } from '../../support/pages.js';
import { NAMES, withPane } from '../../support/pane.js';
import { eventually } from '../../support/wait.js';

withPane('the pane in the Elements sidebar', (context, { pane, visit, rules }) => {
  test('on any site, with the panel never shown, it explains each rule of the element and makes one apply', async () => {
    await visit(
      html(
        style(
          `${NAMES}\n${when('(--rest)')}\n@media (color) { p { top: 0 } } @media (color) { div { top: 0 } }`,
        ),
      ),
      'site.example',
    );
    await eventually(
      () => pane.texts('.block h2, .block .source, .verdict'),
      [
        '@media (--rest)',
        '<style #1> :2',
        '✕false (width < 30em) is false',
        '@media (color)',
        '<style #1> :3',
        '✓true (color) is true',
      ],
    );
    assert.deepEqual(await rules(), ['#t { color: green; }', 'p { top: 0px; }']);
    await pane.click('.block .toggles button');
    await eventually(() => isGreen(context.page), true);
    assert.deepEqual(await pane.texts('.chip code'), ['prefers-reduced-motion: reduce', 'width: 479']);
    await eventually(() => pane.texts('.block .value'), ['✓true', '✓true']);
    await pane.click('.block .toggles button');
    await eventually(() => isGreen(context.page), false);
    await pane.click('.block .source');
    await eventually(() => pane.text('.excerpt mark'), /^@media \(--rest\)/);
    await pane.click('.excerpt .close');
  });

  test('a declaration that never wins is struck through, with the rule that beats it', async () => {
    const phone = '@media (width < 480px) { p { content: "a; color: b"; color: red } }';
    await visit(html(style(`${phone}\n@media (width < 900px) { p { color: blue } }`)));
    await eventually(
      () => pane.texts('.block s, .beaten > *'),
      ['color: red;', 'Never wins: p under (width < 900px) comes later.', '<style #1> :2'],
    );
  });
});
