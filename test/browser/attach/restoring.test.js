import assert from 'node:assert/strict';
import { test } from 'node:test';
import { withEachDriver } from '../../support/drivers.js';
import { codesOf, html, style } from '../../support/pages.js';
import { testRestoring, throughAttach } from '../../support/restoring.js';

withEachDriver('emulation through attach', (context) => {
  testRestoring(throughAttach(context));

  test('a touch device can have a mouse, bare features follow the specification, and what escapes is reported', async () => {
    const head = `<link rel="preload" as="fetch" href="/" media="(pointer: coarse)"><link rel="icon" href="data:," media="print">
      ${style('#t { color: if(media(pointer: coarse): green; else: red); top: if(media(width > 1px): 0) }')}`;
    const { page, media } = await context.open(html(head));
    assert.deepEqual(codesOf(await media.report()), []);

    await media.emulate({
      pointer: 'coarse',
      'any-pointer': 'fine',
      'color-gamut': 'srgb',
      'dynamic-range': 'standard',
    });
    const answers = {
      '(pointer: coarse)': true,
      '(pointer: fine)': false,
      '(any-pointer: coarse)': true,
      '(any-pointer: fine)': true,
      '(any-pointer: none)': false,
      '(color-gamut)': true,
      '(dynamic-range)': true,
    };
    const ask = (queries) => Object.fromEntries(queries.map((query) => [query, matchMedia(query).matches]));
    assert.deepEqual(await page.evaluate(ask, Object.keys(answers)), answers);

    const { problems } = await media.report();
    const hasIf = await page.evaluate("CSS.supports('top', 'if(else: 0px)')");
    assert.deepEqual(
      problems
        .map(({ code, severity, message }) => [code, severity, /reach (.*), which/.exec(message)[1]])
        .sort(),
      ['<link rel="preload">', ...(hasIf ? ['if(media())'] : [])].map((place) => [
        'not-emulated',
        'info',
        `(pointer: coarse) in ${place}`,
      ]),
    );
  });
});
