import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { attach as attachPlaywright } from '../../dist/playwright.js';
import { attach } from '../../dist/puppeteer.js';
import { folderWith } from '../support/command.js';

test('attach rejects what is not a page, and options of the wrong type', async () => {
  await assert.rejects(attach({}), { name: 'TypeError', message: /takes a Puppeteer page/ });
  await assert.rejects(
    attach({ evaluateOnNewDocument() {} }, { readCrossOrigin: 'yes' }),
    /true, false or an array of URLs/,
  );
});

test('a token file that is missing, or has no definitions, rejects before the page is touched', async (t) => {
  const folder = folderWith(t, { 'empty.css': '/* @custom-media --a true; */' });
  const withTokens = (tokens) => attach({ evaluateOnNewDocument() {} }, { tokens });
  await assert.rejects(
    withTokens([join(folder, 'gone.css')]),
    /gone\.css could not be read: there is no such file/,
  );
  await assert.rejects(withTokens([join(folder, 'empty.css')]), /empty\.css has no definitions/);
  await assert.rejects(withTokens('a.css'), { name: 'TypeError', message: /an array of paths/ });
});

test("each attach names the other when it is given the other library's page", async () => {
  await assert.rejects(attach({ addInitScript() {} }), /import it from 'custom-media-devtools\/playwright'/);
  await assert.rejects(
    attachPlaywright({ evaluateOnNewDocument() {} }),
    /import it from 'custom-media-devtools\/puppeteer'/,
  );
});
