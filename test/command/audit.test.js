import assert from 'node:assert/strict';
import { test } from 'node:test';
import { command, folderWith, lastLineOf, rowsIn } from '../support/command.js';
import { html, link } from '../support/pages.js';
import { filesIn, pictureIn, sheetIn } from '../support/shots.js';

test('audit gives the widths, the element, the cause and a cure of a problem, and pictures it', async (t) => {
  const cwd = folderWith(t, {
    'index.html': html(link('app.css'), '<table class="prices"><td>Prices</table>'),
    'app.css': 'body { margin: 0 }\n@media (width >= 768px) { table { width: 900px } }',
  });
  const { code, stdout } = await command(['audit', 'index.html', '--out', 'out'], { cwd });
  assert.deepEqual(rowsIn(stdout), [
    '768–899 px | The page scrolls sideways by up to 132 px, because of table.prices. | overflow',
    'It starts with (width >= 768px), app.css:2.',
    'Cause | table { width: 900px } | app.css:2, under (width >= 768px)',
    'Cure | @media (768px <= width < 900px) { table.prices { max-width: 100% } }',
  ]);
  assert.deepEqual([code, lastLineOf(stdout)], [1, 'Failed: 1 problem in 1 page, from 320 to 1920 px.']);
  const pictures = filesIn(cwd).filter((name) => name.endsWith('.png'));
  assert.equal(pictures.length, 3);
  assert.ok(pictures.some((name) => pictureIn(cwd, name).width === 768));
  assert.match(
    sheetIn(cwd),
    /768–899 px.*table\.prices.*Broken at 768 px, scrolled 132 px to the right.*With the cure, at 768 px.*Sound at \d+ px/s,
  );
});
