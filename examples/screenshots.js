// Takes a screenshot for every mix of light level, inverted colours and a script value.
//
//   node examples/screenshots.js [folder] [url]
//
// It uses the installed Chrome, or the browser that CHROME_PATH names.
import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { attach } from 'custom-media-devtools/puppeteer';
import puppeteer from 'puppeteer-core';

const [folder = 'screenshots', url] = process.argv.slice(2);
await mkdir(folder, { recursive: true });

const browser = await puppeteer.launch({
  ...(process.env.CHROME_PATH ? { executablePath: process.env.CHROME_PATH } : { channel: 'chrome' }),
  // Chrome won't start as root with its sandbox.
  args: process.getuid?.() === 0 ? ['--no-sandbox'] : [],
});
try {
  const page = await browser.newPage();
  await page.setViewport({ width: 480, height: 320 });
  const media = await attach(page, { invertPixels: true });
  if (url) await page.goto(url);
  else await page.setContent(await readFile(new URL('shop.html', import.meta.url), 'utf8'));

  for (const light of ['dim', 'normal', 'washed']) {
    for (const colors of ['none', 'inverted']) {
      for (const items of [0, 5]) {
        await media.emulate({ 'light-level': light, 'inverted-colors': colors, '--cart-items': items });
        const path = join(folder, `${light}-${colors}-${items}.png`);
        await page.screenshot({ path });
        console.log(path);
      }
    }
  }
} finally {
  await browser.close();
}
