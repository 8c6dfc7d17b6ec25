import assert from 'node:assert/strict';
import {
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { findBrowser } from '../../../src/automation/browsers/find.ts';
import { BROWSERS } from '../../support/browsers.js';
import { copyCheckout, succeed } from '../../support/checkout.js';
import { folderWith, fromRoot } from '../../support/command.js';
import { FULL_MATRIX } from '../../support/matrix.js';

const PROJECT = {
  'package.json': '{ "private": true }',
  'page.html':
    '<!doctype html>\n<style>\n@custom-media --wide (width > 30em);\n@media (--wide) {}\n</style>Shop',
};

/** The body of a script that has `puppeteer` and `attach`, and takes a browser's name and path. */
const USE = `(async () => {
  const [browser, executablePath] = process.argv.slice(2);
  const args = browser === 'chrome' && process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  const running = await puppeteer.launch({ browser, executablePath, args });
  try {
    const page = await running.newPage();
    const media = await attach(page);
    await media.emulate({ 'light-level': 'dim' });
    await page.goto('data:text/html,<style>@custom-media --dim (light-level: dim);</style>');
    const before = await media.report();
    await media.reset();
    const after = await media.report();
    await media.detach();
    console.log(before.definitions[0].value, after.definitions[0].value);
  } finally {
    await running.close();
  }
})();`;

/** The body of a script that has Playwright's `chromium` and `attach`, and takes the browser's name and path. */
const USE_PLAYWRIGHT = `(async () => {
  const running = await chromium.launch({ executablePath: process.argv[3], args: ['--headless=new'] });
  try {
    const page = await running.newPage();
    const media = await attach(page);
    await media.emulate({ 'light-level': 'dim' });
    await page.goto('data:text/html,<style>@custom-media --dim (light-level: dim);</style>');
    const { definitions } = await media.report();
    await media.detach();
    await page.reload();
    console.log(definitions[0].value, await page.evaluate("matchMedia('(light-level: dim)').matches"));
  } finally {
    await running.close();
  }
})();`;

/** Uses each entry point in one browser, and prints what it saw. */
const EVERY_ENTRY = `import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { attach as attachPlaywright } from 'custom-media-devtools/playwright';
import marks from 'custom-media-devtools/postcss';
import { attach } from 'custom-media-devtools/puppeteer';
import puppeteer from '${import.meta.resolve('puppeteer-core')}';
import { chromium } from '${import.meta.resolve('playwright-core')}';
import postcss from '${import.meta.resolve('postcss')}';
import compile from '${import.meta.resolve('postcss-custom-media')}';

const source = '@custom-media --wide (width > 1px); @media (--wide) { p { top: 0 } }';
const { css } = await postcss([marks({ marks: true }), compile()]).process(source, { from: 'a.css' });
const args = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
const running = await puppeteer.launch({ executablePath: process.argv[2], args });
try {
  const connected = await chromium.connectOverCDP(running.wsEndpoint());
  for (const [page, attachTo] of [[await running.newPage(), attach], [await connected.newPage(), attachPlaywright]]) {
    const media = await attachTo(page);
    await page.setContent('<style>' + css + '</style>');
    const [{ name, origin }] = (await media.report()).definitions;
    console.log(name, origin);
  }
  const page = await running.newPage();
  const runtime = readFileSync(createRequire(import.meta.url).resolve('custom-media-devtools/runtime'), 'utf8');
  await page.setContent('<style>' + source + '</style>');
  await page.addScriptTag({ content: runtime });
  console.log(await page.evaluate("matchMedia('(--wide)').matches"));
} finally {
  await running.close();
}`;

const TYPED = `import { attach, extensionPath, type Report } from 'custom-media-devtools/puppeteer';
import { attach as attachPlaywright, type Breakpoint, type Query } from 'custom-media-devtools/playwright';
import 'custom-media-devtools/runtime';
import type { Page as PlaywrightPage } from 'playwright-core';
import type { Page } from 'puppeteer-core';

export async function layouts(page: PlaywrightPage): Promise<[Breakpoint[], Query[]]> {
  const media = await attachPlaywright(page, { tokens: ['a.css'] });
  // @ts-expect-error It is the other library's page.
  attach(page);
  return [await media.breakpoints(), (await media.report()).queries];
}

export async function use(page: Page): Promise<Report> {
  CSS.customMedia.set('--count', 1).set('--list', matchMedia('print'));
  // @ts-expect-error An object is no value.
  CSS.customMedia.set('--bad', {});
  // @ts-expect-error There is no extension for it.
  extensionPath('safari');
  return (await attach(page)).report();
}`;

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'custom-media-package-')));
const source = join(scratch, 'source');
const project = join(scratch, 'project');
const installed = join(project, 'node_modules/custom-media-devtools');
let archive;

const tool = (name) => fromRoot(`node_modules/.bin/${name}`);

async function assertEveryEntryWorks(folder) {
  const command = (...args) =>
    succeed(folder, join(folder, 'node_modules/.bin/custom-media-devtools'), ...args);
  assert.match(await command('check', 'page.html'), /page\.html:3:1 {2}--wide {2}true/);
  assert.equal(await command('lint'), 'Passed: 1 definition, 0 errors, 0 warnings in 1 file.\n');
  assert.match(await command('shots', 'page.html', '--out', 'node_modules/.shots'), /Saved \d pictures?/);
  assert.match(
    await command('audit', 'page.html', '--widths', '320-400', '--fail-on', 'overflow'),
    /Passed: /,
  );
  writeFileSync(join(folder, 'every.mjs'), EVERY_ENTRY);
  assert.equal(
    await succeed(folder, process.execPath, 'every.mjs', await findBrowser('chrome')),
    '--wide build\n--wide build\ntrue\n',
  );
}

async function assertAttaches(folder, script, browser) {
  assert.equal(
    await succeed(folder, process.execPath, script, browser, await findBrowser(browser)),
    'true false\n',
  );
}

before(async () => {
  await copyCheckout(source);
  await succeed(source, 'git', 'init', '--quiet');
  await succeed(source, 'git', 'add', '.');
  await succeed(
    source,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@localhost',
    '-c',
    'commit.gpgsign=false',
    'commit',
    '--quiet',
    '--message',
    'Copy',
  );
  symlinkSync(fromRoot('node_modules'), join(source, 'node_modules'), 'junction');
  await succeed(source, 'npm', 'pack', '--pack-destination', scratch);
  archive = join(
    scratch,
    readdirSync(scratch).find((name) => name.endsWith('.tgz')),
  );
  mkdirSync(project);
  for (const [name, text] of Object.entries(PROJECT)) writeFileSync(join(project, name), text);
  await succeed(project, 'npm', 'install', archive);
});
after(() => rmSync(scratch, { recursive: true, force: true }));

// The install from git takes longest, so it starts first and the others run beside it.
describe('the package', { concurrency: 2 }, () => {
  // npm packs a clone as it packs the archive, after it has installed all the development packages there.
  if (FULL_MATRIX)
    test('installed from a git URL, the package builds itself, and the command and each entry point work', {
      timeout: 900_000,
    }, async (t) => {
      const folder = folderWith(t, PROJECT);
      await succeed(folder, 'npm', 'install', '--allow-git=root', `git+${pathToFileURL(source)}`);
      await assertEveryEntryWorks(folder);
    });

  test('publint finds nothing wrong with the archive', async () => {
    assert.match(
      await succeed(scratch, tool('publint'), 'run', archive, '--strict', '--level', 'warning'),
      /All good/,
    );
  });

  test('Are the Types Wrong finds nothing wrong with the archive', async () => {
    const { analysis } = JSON.parse(
      await succeed(scratch, tool('attw'), archive, '--format', 'json', '--no-definitely-typed'),
    );
    assert.deepEqual([analysis.types.kind, analysis.problems], ['included', []]);
  });

  test('installed from the archive, the command works with nothing else to install, and so does each entry point', () =>
    assertEveryEntryWorks(project));

  test('installing it brings at most 12 packages and 20 MB', () => {
    const { packages } = JSON.parse(readFileSync(join(project, 'package-lock.json'), 'utf8'));
    const paths = readdirSync(join(project, 'node_modules'), { recursive: true });
    const bytes = paths.reduce((sum, path) => sum + lstatSync(join(project, 'node_modules', path)).size, 0);
    assert.ok(Object.keys(packages).length - 1 <= 12, Object.keys(packages).join());
    assert.ok(bytes <= 20e6, `${bytes} bytes`);
  });

  test('the package holds what users need, and no sources or tests', () => {
    assert.deepEqual(
      readdirSync(installed)
        .filter((name) => name !== 'README.md')
        .sort(),
      ['CHANGELOG.md', 'LICENSE', 'dist', 'docs', 'examples', 'package.json'],
    );
  });

  test('import, require and the command all lead to the unpacked extensions', async () => {
    const print = "console.log(extensionPath('firefox'))";
    const paths = [
      await succeed(
        project,
        process.execPath,
        '--input-type=module',
        '-e',
        `import { extensionPath } from 'custom-media-devtools/puppeteer'; ${print}`,
      ),
      await succeed(
        project,
        process.execPath,
        '-e',
        `const { extensionPath } = require('custom-media-devtools/puppeteer'); ${print}`,
      ),
      await succeed(project, 'npx', '--no', 'custom-media-devtools', 'extension-path', 'firefox'),
    ];
    assert.deepEqual(paths, Array(3).fill(`${join(installed, 'dist/firefox')}\n`));
    assert.equal(
      JSON.parse(readFileSync(join(paths[0].trim(), 'manifest.json'), 'utf8')).manifest_version,
      3,
    );
  });

  test('the Vite plugin loads through import and require, and lint reads a config, with nothing else installed', async (t) => {
    const script =
      "import('custom-media-devtools/vite').then((each) => console.log(each.default().name, require('custom-media-devtools/vite')().name))";
    assert.equal(
      await succeed(project, process.execPath, '-e', script),
      'custom-media-devtools custom-media-devtools\n',
    );
    const other = folderWith(t, {
      ...PROJECT,
      '.postcssrc.yml': 'plugins:\n  postcss-custom-media: {}',
      'vite.config.ts': 'export default {};',
    });
    assert.match(
      await succeed(other, process.execPath, join(installed, 'dist/cli.js'), 'lint'),
      /^postcss-custom-media in Vite\./,
    );
  });

  test('the runtime can be imported on a server, where it does nothing', async () => {
    const script =
      "require('custom-media-devtools/runtime'); import('custom-media-devtools/runtime').then(() => console.log(typeof CSS))";
    assert.equal(await succeed(project, process.execPath, '-e', script), 'undefined\n');
  });

  test('the types, with the global CSS.customMedia, hold in ES modules and in CommonJS', async () => {
    const folder = join(project, 'typed');
    mkdirSync(join(folder, 'node_modules'), { recursive: true });
    for (const name of ['playwright-core', 'puppeteer-core'])
      symlinkSync(fromRoot(`node_modules/${name}`), join(folder, 'node_modules', name), 'junction');
    for (const name of ['use.mts', 'use.cts']) writeFileSync(join(folder, name), TYPED);
    const options = [
      '--noEmit',
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2023',
      '--types',
      'node',
      '--typeRoots',
      fromRoot('node_modules/@types'),
    ];
    assert.equal(await succeed(folder, tool('tsc'), ...options, 'use.mts', 'use.cts'), '');
  });

  test('the bundled packages keep their licences', () => {
    for (const folder of ['dist', 'dist/chrome', 'dist/firefox']) {
      const notices = readFileSync(join(installed, folder, 'THIRD-PARTY-NOTICES.txt'), 'utf8');
      for (const name of [
        'css-tree',
        'preact',
        'webextension-polyfill',
        'valibot',
        '@jridgewell/trace-mapping',
        'fastest-levenshtein',
        'resolve.exports',
        'picomatch',
        'ignore',
      ]) {
        const file = readdirSync(fromRoot(`node_modules/${name}`)).find((each) => /^licen[cs]e/i.test(each));
        assert.ok(
          notices.includes(readFileSync(fromRoot(`node_modules/${name}/${file}`), 'utf8').trim()),
          `${name} in ${folder}`,
        );
      }
    }
    assert.match(
      readFileSync(join(installed, 'dist/THIRD-PARTY-NOTICES.txt'), 'utf8'),
      /^puppeteer-core .*Apache/m,
    );
    assert.match(
      readFileSync(join(installed, 'dist/runtime.js'), 'utf8'),
      /^\/\*! .*css-tree \(MIT\), Copyright/,
    );
  });

  // It is puppeteer-core with a download of browsers.
  if (FULL_MATRIX)
    test('attach works with the full puppeteer package, through import', async (t) => {
      const script = `import puppeteer from 'puppeteer'; import { attach } from 'custom-media-devtools/puppeteer';\n${USE}`;
      const folder = folderWith(t, { ...PROJECT, 'use.mjs': script });
      await succeed(folder, 'npm', 'install', archive, 'puppeteer@24');
      await assertAttaches(folder, 'use.mjs', BROWSERS[0]);
    });

  test('attach works with puppeteer-core 24.0, and with a Playwright that keeps its init scripts, through require', async (t) => {
    const folder = folderWith(t, {
      ...PROJECT,
      'use.cjs': `const puppeteer = require('puppeteer-core'); const { attach } = require('custom-media-devtools/puppeteer');\n${USE}`,
      'playwright.cjs': `const { chromium } = require('playwright-core'); const { attach } = require('custom-media-devtools/playwright');\n${USE_PLAYWRIGHT}`,
    });
    await succeed(folder, 'npm', 'install', archive, 'puppeteer-core@24.0.0', 'playwright-core@1.40.0');
    for (const browser of BROWSERS) await assertAttaches(folder, 'use.cjs', browser);
    await assertAttaches(folder, 'playwright.cjs', 'chrome');
  });
});
