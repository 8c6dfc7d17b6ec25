// Finds the widths at which the page breaks, as the test has left it.
import { expect, test } from './fixtures.js';

test('the shop breaks at no width, also in dim light', async ({ page, media }) => {
  await page.goto(new URL('../shop.html', import.meta.url).href);
  await media.emulate({ 'light-level': 'dim' });
  expect(await media.audit()).toEqual([]);
});
