import { html, link, style, when } from './pages.js';
import { eventually } from './wait.js';

const SHEET = `@custom-media --small (max-width: 599px);
@custom-media --large (min-width: 900px);
@custom-media --large (min-width: 600px);
@custom-media --a (--b) or (--large) or (--gone);
@custom-media --b (--a);
@custom-media --odd (no-such-feature);
@custom-media --x true; @custom-media --y true; @custom-media --z true;
@custom-media broken true;
@media print { @custom-media --paper true; }
${when('(--small)')} @media (--missing), (--count > 3), (--a) {}`;

/** Visits a page with a name in every state. */
export async function visitBusyPage(context) {
  context.cdn.serve({ '/closed.css': 'a { color: red }' });
  await context.page.setViewport({ width: 800, height: 600 });
  await context.visit(
    html(
      `<script>CSS.customMedia.set('--count', 2)</script>${style(SHEET)}${link(context.cdn.url('/closed.css'))}`,
      '<p id="t">x</p><iframe></iframe>',
    ),
    'site.example',
  );
  return context;
}

/** Brings up every view, with emulation on, and calls `look` on each. */
export async function tour(context, look) {
  const { panel } = await visitBusyPage(context);
  await panel.fill('[name=inverted-colors]', 'inverted');
  await panel.force('--large', false);
  await panel.select('--a');
  await eventually(() => panel.text('.term.decides'), /./);
  await look('a loop');
  await panel.select('--count');
  await panel.click('.detail .uses .source');
  await eventually(() => panel.text('.excerpt mark'), /@media/);
  await look('a value and an excerpt');
  await panel.click('.excerpt .close');
  for (const view of ['Problems', 'Ruler', 'Features', 'Values', 'Try']) {
    await panel.show(view);
    if (view === 'Try') {
      await panel.fill('[role=combobox]', '(--gone) or (--l');
      await eventually(() => panel.text('.term'), /--l/);
    }
    await look(view);
  }
  await panel.show('Names');
  await context.visit(html(''));
  await look('an empty page');
}
