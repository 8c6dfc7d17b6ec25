// custom-media-devtools/runtime: the evaluator alone, for a <script> tag.
import { DEFAULT_SETTINGS } from '../emulation.ts';
import type { Evaluator } from './evaluator.ts';
import { guard } from './guard.ts';
import { installEngine } from './install.ts';

guard(() => {
  const engine = installEngine();
  // Other clients have their say in whether it runs.
  if ('configure' in engine) return (engine as Evaluator).configure('script', DEFAULT_SETTINGS);
  engine.clients.set('script', { settings: DEFAULT_SETTINGS, host: {} });
  engine.run(true);
});
