import { HANDLE_KEY } from '../protocol.ts';
import { Engine } from './engine.ts';

/** The page's one engine, whichever script has brought it. */
export function installEngine(): Engine {
  const key = Symbol.for(HANDLE_KEY);
  const running: Engine | undefined = Reflect.get(window, key);
  if (running) return running;
  const engine = new Engine();
  Object.defineProperty(window, key, { value: engine });
  Object.defineProperty(CSS, 'customMedia', {
    value: engine.customMedia,
    enumerable: true,
    configurable: true,
  });
  return engine;
}
