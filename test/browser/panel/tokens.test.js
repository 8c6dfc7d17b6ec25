import assert from 'node:assert/strict';
import { test } from 'node:test';
import { greenIds, pageFor } from '../../support/builds.js';
import { inPopup } from '../../support/extension.js';
import { style } from '../../support/pages.js';
import { withExtension } from '../../support/panel.js';
import { eventually } from '../../support/wait.js';

const COMPILED =
  '@media not (min-width:30em){#narrow{color:green}}@media screen and (min-width:75em){#wide{color:green}}';
const SITE = pageFor({ COMPILED }, style(COMPILED));
const TOKENS = '@custom-media --narrow (width < 30em);\n@custom-media --wide (width >= 75em);';

/** Runs in the panel. Hands it a file or some text as the browser does when a user picks, drops or pastes one. */
function give(how, name, content) {
  const data = new DataTransfer();
  if (name) data.items.add(new File([typeof content === 'string' ? content : new Uint8Array(content)], name));
  else data.setData('text/plain', content);
  if (how === 'pick') {
    const input = document.querySelector('[type=file]');
    input.files = data.files;
    return input.dispatchEvent(new Event('change'));
  }
  const event = new Event(how, { bubbles: true, cancelable: true });
  return document.body.dispatchEvent(Object.assign(event, { dataTransfer: data, clipboardData: data }));
}

withExtension(
  'a token file in the panel',
  (context) => {
    const visit = async (host = 'site.example') => {
      await context.page.setViewport({ width: 800, height: 600 });
      await context.visit(SITE, host);
      return context;
    };
    const pick = async (name, content) => {
      await eventually(() => context.panel.text('.getting'), /Pick…|Replace…/);
      await context.panel.run(give, 'pick', name, content);
    };
    const remove = async () => {
      await context.panel.click('.getting button', 'Remove');
      await eventually(() => context.panel.names(), []);
    };

    test('a dropped file names the rules of a production site, which can be forced, also after a reload', async () => {
      const { page, panel } = await visit();
      await panel.run(give, 'drop', 'tokens.css', TOKENS);
      await eventually(() => panel.names(), ['--narrow', '--wide']);
      const { origin, source, uses } = await panel.row('--wide');
      assert.deepEqual([origin, source, uses], ['token file', 'tokens.css:2', '1']);
      await panel.select('--wide');
      await eventually(() => panel.text('.uses li'), /^@media screen and \(--wide\) inferred/);
      await panel.click('.detail dd .source');
      await eventually(() => panel.text('.excerpt mark'), '@custom-media --wide (width >= 75em);');
      await panel.force('--narrow', true);
      await eventually(() => greenIds(page), ['narrow']);
      await page.reload();
      await eventually(() => greenIds(page), ['narrow']);
      await panel.click('.actions button', 'Reset');
      await remove();
    });

    test('it is remembered for its site alone, with a version, and can be replaced', async () => {
      const { page, panel, site } = await visit();
      await panel.run(give, 'paste', null, TOKENS);
      await eventually(() => panel.names(), ['--narrow', '--wide']);
      assert.deepEqual(await inPopup(context, "chrome.storage.local.get('tokenFiles')"), {
        tokenFiles: {
          version: 1,
          sites: { [site.url('', 'site.example')]: { name: 'pasted.css', text: TOKENS } },
        },
      });
      await page.bringToFront();
      await visit('other.example');
      await eventually(() => panel.text('.getting'), /^No custom media on this page/);
      assert.deepEqual(await panel.names(), []);
      await visit();
      await eventually(() => panel.names(), ['--narrow', '--wide']);
      await eventually(() => panel.text('.getting'), /^Names from pasted\.css/);
      const utf16 = [
        ...Buffer.from('\ufeff// Sass\r\n$a: 1;\r\n@custom-media --small (width < 30em);', 'utf16le'),
      ];
      await pick('_media.scss', utf16);
      await eventually(
        async () => [await panel.names(), (await panel.row('--small'))?.source],
        [['--small'], '_media.scss:3'],
      );
      await remove();
    });

    test('a file with no definitions is refused with the reason, and the one before it stays', async () => {
      const { panel } = await visit();
      await pick('tokens.css', TOKENS);
      await eventually(() => panel.names(), ['--narrow', '--wide']);
      await panel.run(give, 'drop', 'app.css', COMPILED);
      await eventually(() => panel.text('[data-notice=tokens]'), /app\.css has no @custom-media definitions/);
      assert.deepEqual(await panel.names(), ['--narrow', '--wide']);
      await remove();
    });
  },
  { inFirefox: /^a dropped file/ },
);
