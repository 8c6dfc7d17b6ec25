// custom-media-devtools/runtime: the evaluator alone, for a <script> tag.
import { DEFAULT_SETTINGS } from '../features/emulation.ts';
import { guard } from './guard.ts';
import { install } from './install.ts';

guard(() => {
  const { configure, evaluator } = install();
  // Other clients have their say in whether it runs.
  if (configure) configure('script', DEFAULT_SETTINGS);
  else evaluator.run('on');
});
