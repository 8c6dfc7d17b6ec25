// gated-page.js: a script can't be registered for one tab, so while any panel is open this one runs in all of them.
// It starts the evaluator only on the content script's word, and otherwise is gone before the page's first script.
import { guard } from '../../src/runtime/guard.ts';
import { listen, TO_PAGE } from '../channel.ts';
import type { ContentToPage } from '../messages.ts';
import { inheritedSettings, startClient, tell } from './client.ts';

guard(() => {
  const stop = listen(TO_PAGE, Number.POSITIVE_INFINITY, (received) => {
    const message = received as ContentToPage;
    if (message.type !== 'settings' && message.type !== 'refused') return;
    stop();
    const settings = (message.type === 'settings' && message.settings) || inheritedSettings();
    if (settings) guard(() => startClient(settings));
  });
  // The two worlds start in no fixed order. Whichever comes second speaks first.
  tell({ type: 'hello' });
});
