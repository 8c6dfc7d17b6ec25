// gated-content.js: runs in every tab while any panel or side-by-side tab is open, and finds out whether it is
// wanted in this one.
import { listen, send, TO_CONTENT, TO_PAGE } from '../channel.ts';
import { readFrameName, takeHandOff } from '../hand-off.ts';
import { askBackground } from './background.ts';
import { bridgeOfFrame } from './bridge.ts';

const ofFrame = readFrameName();
const settings = ofFrame ?? takeHandOff();
if (settings) {
  const bridge = bridgeOfFrame();
  bridge.follow({ settings, inspected: !ofFrame });
  bridge.start();
} else {
  // The page's world is told once, now or when it starts. After that nothing is left that a page could talk to.
  const refuse = (): boolean => send(TO_PAGE, { type: 'refused' });
  if (!refuse()) {
    const stop = listen(TO_CONTENT, 100, () => {
      stop();
      refuse();
    });
  }
  askBackground({ type: 'hello', running: false });
}
