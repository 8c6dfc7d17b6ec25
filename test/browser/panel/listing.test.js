import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html, isGreen, link, style, when } from '../../support/pages.js';
import { withExtension } from '../../support/panel.js';
import { eventually } from '../../support/wait.js';

const NAMES = `@custom-media --wide (width >= 600px);
@custom-media --hero screen and (--wide);
@custom-media --a (--b);
@custom-media --b (--a);
${when('(--hero)')}`;
const FILES = {
  '/': html(`<script>CSS.customMedia.set('--count', 2)</script>${link('/names.css')}`),
  '/names.css': NAMES,
};

withExtension(
  'the list of definitions',
  (context) => {
    test('shows each name with its query, resolved query, value, origin and position', async () => {
      await context.page.setViewport({ width: 800, height: 600 });
      await context.visit(FILES);
      assert.deepEqual(await context.panel.row('--hero'), {
        name: '--hero',
        value: '✓true',
        query: 'screen and (--wide)',
        resolved: 'screen and (width >= 600px)',
        origin: 'CSS',
        source: 'names.css:2',
        uses: '1',
      });
      const { value, origin } = await context.panel.row('--count');
      assert.deepEqual([value, origin], ['=2', 'script']);
    });

    test('flags a loop with its path', async () => {
      await context.visit(FILES);
      const { value, resolved } = await context.panel.row('--b');
      assert.deepEqual([value, resolved], ['↻loop', '--a → --b → --a']);
      assert.match(await context.panel.text('[data-notice=loop]'), /Loop: --a → --b → --a/);
    });

    test('follows a resize, and highlights the values that flip', async () => {
      const { page, panel } = context;
      await page.setViewport({ width: 800, height: 600 });
      await context.visit(FILES);
      await eventually(() => panel.run(() => document.getAnimations().length), 0);
      await panel.run(() => {
        const flipped = () => document.getAnimations().map(({ effect }) => effect.target.dataset.name);
        new MutationObserver(
          () => flipped().length && Object.assign(document.body.dataset, { flipped: flipped().sort() }),
        ).observe(document.querySelector('.table'), { subtree: true, characterData: true });
      });
      await page.setViewport({ width: 500, height: 600 });
      await eventually(() => panel.value('--wide'), 'false');
      assert.equal(await panel.run(() => document.body.dataset.flipped), '--hero,--wide');
    });

    test('follows what scripts do to sheets and values', async () => {
      await context.visit(FILES);
      await context.page.addStyleTag({ content: '@custom-media --late true;' });
      await context.page.evaluate(() => CSS.customMedia.set('--count', 'many'));
      await eventually(() => Promise.all(['--late', '--count'].map(context.panel.value)), ['true', '"many"']);
    });

    test('puts the names in use before those that nothing uses', async () => {
      await context.visit(
        html(
          style(
            `@custom-media --spare true; @custom-media --base true; @custom-media --used (--base); ${when('(--used)')}`,
          ),
        ),
      );
      assert.deepEqual(await context.panel.names(), ['--base', '--used', '--spare']);
    });

    test('filters and sorts', async () => {
      const { panel } = context;
      await context.visit(FILES);
      await panel.fill('.filter', 'WIDE');
      await eventually(() => panel.names(), ['--wide', '--hero']);
      await panel.fill('.filter', 'loop');
      await eventually(() => panel.names(), ['--a', '--b']);
      await panel.fill('.filter', 'nothing-like-it');
      await eventually(() => panel.text('#view .state'), 'No definition matches the filter.');
      await panel.fill('.filter', '');
      await panel.click('.head button', 'Name');
      await eventually(() => panel.names(), ['--a', '--b', '--count', '--hero', '--wide']);
      await panel.click('.head button', 'Name');
      await eventually(() => panel.names(), ['--wide', '--hero', '--count', '--b', '--a']);
      await panel.click('.head button', 'Name');
      await eventually(() => panel.names(), ['--wide', '--hero', '--a', '--b', '--count']);
    });

    test('shows the frame that is picked, and the top one again when that goes', async () => {
      const { page, panel, cdn } = context;
      cdn.serve({ '/inner': html(style('@custom-media --inner true;')) });
      await context.visit(
        html(
          style('@custom-media --outer true;'),
          `<iframe src="${cdn.url('/inner', 'other.example')}"></iframe>`,
        ),
      );
      await eventually(
        () => panel.run(() => document.querySelector('.frames')?.options[1]?.text ?? ''),
        /other\.example:\d+\/inner/,
      );
      await panel.fill('.frames', await panel.run(() => document.querySelector('.frames').options[1].value));
      await eventually(() => panel.names(), ['--inner']);
      await page.evaluate(() => document.querySelector('iframe').remove());
      await eventually(() => panel.names(), ['--outer']);
    });

    test('draws only the rows in view of 5,000, and reaches the last by keyboard', async () => {
      const { panel } = context;
      const definitions = Array.from(
        { length: 5000 },
        (_, index) => `@custom-media --n${index} (width > ${index}px);`,
      );
      await context.visit(html(style(definitions.join('\n'))));
      assert.match(await panel.text('#tab-definitions'), /5000/);
      assert.ok((await panel.names()).length < 60);
      await panel.focus('.table');
      await panel.press('End');
      await eventually(() => panel.text('.detail h2'), '--n4999');
      assert.equal((await panel.names()).at(-1), '--n4999');
      await panel.show('Ruler');
      await eventually(async () => (await panel.texts('.lane')).length > 5, true);
      assert.ok((await panel.texts('.lane')).length < 60);
    });

    test('keeps markup in a name, a string or a URL as text', async () => {
      const { panel } = context;
      const markup = '<img src=x onerror=alert(1)>';
      const name = `--${markup.replace(/[^\w]/g, '\\$&')}`;
      await context.visit({
        '/': html(`<script>CSS.customMedia.set('--s', '${markup}')</script>${link('/%3Cimg%3E.css')}`),
        '/%3Cimg%3E.css': `@custom-media ${name} (--s: "${markup}"); ${when(`(${name}) or (${name}x)`)}`,
      });
      assert.equal((await panel.row(`--${markup}`)).source, '<img>.css:1');
      await panel.select(`--${markup}`);
      for (const view of ['Names', 'Problems', 'Values']) {
        await panel.show(view);
        await eventually(() => panel.text('#view'), /<img src=x/);
        assert.equal(await panel.run(() => document.images.length), 0);
      }
    });

    test('an edit of a query in DevTools takes effect', async () => {
      const { page, panel } = context;
      await context.visit(
        html(style(`@custom-media --yes true; @custom-media --no false; ${when('(--no)')}`)),
      );
      const edited = `@custom-media --yes true; @custom-media --no false; ${when('(--yes)')}`;
      if (context.name === 'firefox') {
        await panel.inToolbox(`
        const { resourceCommand } = toolbox.commands;
        let sheets = [];
        await resourceCommand.watchResources([resourceCommand.TYPES.STYLESHEET], { onAvailable: (found) => sheets.push(...found) });
        const sheet = sheets.find(({ targetFront, styleSheetIndex }) => targetFront === toolbox.target && styleSheetIndex === 0);
        await (await sheet.targetFront.getFront('stylesheets')).update(sheet.resourceId, ${JSON.stringify(edited)}, false);`);
      } else {
        const session = await page.createCDPSession();
        const added = new Promise((resolve) => session.once('CSS.styleSheetAdded', resolve));
        await session.send('DOM.enable');
        await session.send('CSS.enable');
        await session.send('CSS.setStyleSheetText', {
          styleSheetId: (await added).header.styleSheetId,
          text: edited,
        });
        await session.detach();
      }
      await eventually(() => isGreen(page), true);
      await eventually(async () => (await panel.row('--yes')).uses, '1');
    });
  },
  { inFirefox: /^shows each name|^shows the frame|^an edit/ },
);

// Firefox gives an extension no way to hear of an edited text.
withExtension(
  "an edit in Chromium's Sources panel",
  (context) => {
    test('changes a definition in a linked sheet', async () => {
      const { page, panel, site } = context;
      const sheet = (value) => `@custom-media --a ${value}; ${when('(--a)')}`;
      await context.visit({ '/': html(link('/edited.css')), '/edited.css': sheet(false) });
      assert.equal(await panel.value('--a'), 'false');
      const save = `(async () => {
        const { Workspace } = await import('./models/workspace/workspace.js');
        const file = Workspace.WorkspaceImpl.instance().uiSourceCodes().find(
          (each) => each.url() === ${JSON.stringify(site.url('/edited.css'))} && each.contentType().isStyleSheet());
        await file?.requestContentData();
        file?.setWorkingCopy(${JSON.stringify(sheet(true))});
        file?.commitWorkingCopy();
        return !!file;
      })()`;
      await eventually(() => panel.frontEnd.evaluate(save), true);
      await eventually(() => panel.value('--a'), 'true');
      await eventually(() => isGreen(page), true);
    });
  },
  { browsers: ['chrome'] },
);
