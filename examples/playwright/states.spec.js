// A visual regression test of every state. Run it once with --update-snapshots to take the pictures to compare with.
import { expect, test } from '@playwright/test';
import { attach } from 'custom-media-devtools/playwright';

test('every state looks as it did', async ({ page }) => {
  const media = await attach(page);
  await page.goto(new URL('../shop.html', import.meta.url).href);
  for (const state of await media.states()) {
    await media.enter(state);
    await expect.soft(page).toHaveScreenshot(`${state.label}.png`, { fullPage: true });
  }
});
