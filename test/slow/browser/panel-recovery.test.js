import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setSiteAccess, stopBackground } from '../../support/extension.js';
import { navigateBy } from '../../support/leaving.js';
import { html, isGreen, style, when } from '../../support/pages.js';
import { withExtension } from '../../support/panel.js';
import { eventually } from '../../support/wait.js';

const pageWith = (name) =>
  html(
    `<script>addEventListener('pageshow', (event) => { window.restored = event.persisted; })</script>${style(`@custom-media ${name} (light-level: dim); ${when(`(${name})`)}`)}`,
  );
const FILES = { '/': pageWith('--one'), '/two': pageWith('--two') };

withExtension(
  'the panel recovers unaided',
  (context) => {
    const start = async (host) => {
      await context.visit(FILES, host);
      await context.panel.fill('[name=light-level]', 'dim');
      await eventually(() => isGreen(context.page), true);
      return context;
    };
    /** The emulation has held, the panel shows the page, and its controls still work. */
    const assertAlive = async (name) => {
      const { page, panel } = context;
      await eventually(() => panel.value(name), 'true');
      await eventually(() => isGreen(page), true);
      await panel.force(name, false);
      await eventually(() => isGreen(page), false);
      await eventually(() => panel.value(name), 'false');
      await panel.force(name, false);
      await eventually(() => isGreen(page), true);
    };

    test('from a stopped background', async () => {
      const { page } = await start('site.example');
      await stopBackground(context);
      await page.reload();
      assert.equal(await isGreen(page), true);
      await assertAlive('--one');
      await stopBackground(context);
      await assertAlive('--one');
    });

    test('from navigation to other origins', async () => {
      const { page, site } = await start();
      await page.goto(site.url('/two', 'site.example'));
      await assertAlive('--two');
      await page.goto(site.url('/', 'other.example'));
      await assertAlive('--one');
    });

    test('from a pause at a breakpoint', async () => {
      const { page, panel } = await start();
      const session = context.name === 'chrome' ? await page.createCDPSession() : null;
      await session?.send('Debugger.enable');
      if (!session) await panel.inToolbox("await toolbox.selectTool('jsdebugger')");
      // It answers only once the page has resumed.
      const paused = page.evaluate('new Promise((done) => setTimeout(() => { debugger; done(); }))');
      await eventually(
        () => panel.run(() => document.querySelector('[data-notice=paused]')?.textContent ?? ''),
        /paused or busy/,
      );
      await panel.showPanel();
      assert.deepEqual(await panel.names(), ['--one']);
      await panel.add('--while-paused', 1);
      await (session
        ? session.send('Debugger.resume')
        : panel.inToolbox('await toolbox.threadFront.resume()'));
      await paused;
      await session?.detach();
      await eventually(() => page.evaluate("matchMedia('(--while-paused: 1)').matches"), true);
      await eventually(() => panel.texts('[data-notice=paused]'), []);
      await panel.show('Names');
      await assertAlive('--one');
    });

    test("from a page that extensions can't enter, where it says so", async () => {
      const { page, panel, site } = await start();
      if (context.name === 'chrome') await page.goto('chrome://version');
      else await panel.inToolbox("openTrustedLinkIn('about:license', 'current')");
      await eventually(() => panel.text('[data-trouble] h2'), "Extensions can't run on this page");
      await page.goto(site.url('/two'));
      await assertAlive('--two');
    });

    test('from a missing host permission, which it asks for', async () => {
      const { page, panel, site } = await start();
      await setSiteAccess(context, false);
      await page.bringToFront();
      await page.goto(site.url('/two', 'other.example'));
      await eventually(
        () => panel.text('[data-trouble=no-permission]'),
        /no access to this site.*Grant access/,
      );
      await setSiteAccess(context, true);
      await page.bringToFront();
      await assertAlive('--two');
    });

    test('from being docked elsewhere', async () => {
      const { panel } = await start();
      await panel.setSize(350, 700);
      await assertAlive('--one');
      await panel.setSize(1200, 600);
      await assertAlive('--one');
    });

    test('from a page that answers with nonsense', async () => {
      const { page, panel } = await start();
      await page.evaluate(() => {
        window[Symbol.for('custom-media-devtools')].inspector.snapshot = async () => ({
          stamp: 1,
          listing: { rows: '<b>' },
        });
      });
      await eventually(() => panel.text('[data-trouble] h2'), "The page's answer can't be read");
      await panel.click('[data-trouble] button', 'Reload');
      await assertAlive('--one');
    });

    test('a page with no definitions gets the way to source maps in Vite, webpack and PostCSS', async () => {
      await context.visit(html(style(when('(color)'))));
      await context.panel.click('.getting summary');
      assert.match(
        await context.panel.text('#view'),
        /No custom media on this page.*Vite.*devSourcemap.*webpack.*source-map.*PostCSS.*map: true/,
      );
    });

    // This comes last: after a page has returned from Firefox's page cache, Puppeteer's `goto` no longer resolves.
    test('from going back and forward through the page cache, also to a page from before the emulation', async () => {
      const { page, panel, site } = context;
      await context.visit({ ...FILES, '/three': pageWith('--three') });
      await page.goto(site.url('/two'));
      await panel.fill('[name=light-level]', 'dim');
      await eventually(() => isGreen(page), true);
      await page.goto(site.url('/three'));
      const go = async (step, name) => {
        await navigateBy(page, (by) => history.go(by), step);
        await eventually(() => panel.value(name), 'true');
        await eventually(() => isGreen(page), true);
        return page.evaluate('restored');
      };
      await eventually(() => panel.value('--three'), 'true');
      assert.deepEqual([await go(-1, '--two'), await go(1, '--three')], [true, true]);
      await go(-2, '--one');
      await assertAlive('--one');
    });
  },
  { ownBrowser: true },
);
