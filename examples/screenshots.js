// Takes a screenshot of each layout, and of every mix of light level, inverted colours and a script value.
//
//   node examples/screenshots.js [folder] [url]
//
// It needs the package puppeteer-core, and uses the installed Chrome, or the browser that CHROME_PATH names.
import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { attach } from 'custom-media-devtools/puppeteer';
import puppeteer from 'puppeteer-core';

const [folder = 'screenshots', url] = process.argv.slice(2);
await mkdir(join(folder, 'layouts'), { recursive: true });

const browser = await puppeteer.launch({
  ...(process.env.CHROME_PATH ? { executablePath: process.env.CHROME_PATH } : { channel: 'chrome' }),
  // Chrome won't start as root with its sandbox.
  args: process.getuid?.() === 0 ? ['--no-sandbox'] : [],
});
try {
  const page = await browser.newPage();
  const media = await attach(page, { invertPixels: true });
  if (url) await page.goto(url);
  else await page.setContent(await readFile(new URL('shop.html', import.meta.url), 'utf8'));

  const shoot = async (name) => {
    const path = join(folder, `${name}.png`);
    await page.screenshot({ path });
    console.log(path);
  };

  // The widths come from the page's own queries, so there is no list to keep.
  for (const { width } of await media.breakpoints()) {
    await page.setViewport({ width, height: 320 });
    await shoot(`layouts/${width}`);
  }

  await page.setViewport({ width: 480, height: 320 });
  for (const light of ['dim', 'normal', 'washed']) {
    for (const colors of ['none', 'inverted']) {
      for (const items of [0, 5]) {
        await media.emulate({ 'light-level': light, 'inverted-colors': colors, '--cart-items': items });
        await shoot(`${light}-${colors}-${items}`);
      }
    }
  }
} finally {
  await browser.close();
}
