import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { folderWith } from '../support/command.js';
import { html, style } from '../support/pages.js';
import { pictureIn, shots } from '../support/shots.js';

const PAGE = html(
  style(`@custom-media --phone (width < 40em); @custom-media --desktop (width >= 40em);
    body { margin: 0; height: 1500px; background: #00f }
    @media (--desktop) { body { background: #0f0 } }
    @media (prefers-color-scheme: dark) { body { background: #000 } }
    @media (--phone) { table { width: 400px } }`),
  '<table class="prices"><td></table>',
);

test('shots saves a picture of each whole page and a contact sheet, and warns of overflow', async (t) => {
  const folder = folderWith(t, { 'index.html': PAGE });
  const { code, stdout, stderr } = await shots(folder, 'index.html');
  const names = ['desktop-dark.png', 'desktop.png', 'phone.png'];
  assert.deepEqual(readdirSync(join(folder, 'out')).sort(), [...names.slice(0, 2), 'index.html', names[2]]);
  assert.deepEqual(
    names.map((name) => pictureIn(folder, name)).map(({ width, height, at }) => [width, height, at(5, -1)]),
    [
      [1280, 1500, '000000'],
      [1280, 1500, '00ff00'],
      [400, 1500, '0000ff'],
    ],
  );
  assert.match(
    readFileSync(join(folder, 'out/index.html'), 'utf8'),
    /Layouts.*phone.*375 × 667.*--phone.*desktop\.png.*Other states.*desktop-dark\.png/s,
  );
  assert.match(
    stdout,
    /warning +In the state phone, the page scrolls sideways by 25 px, because table\.prices sticks out\. +overflow/,
  );
  assert.match(stdout, /Saved 3 pictures\. Open out.index\.html to see them\.\nPassed/);
  assert.deepEqual([code, stderr], [0, '[1/3] phone\n[2/3] desktop\n[3/3] desktop-dark\n']);
});
