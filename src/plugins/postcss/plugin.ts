// custom-media-devtools/postcss
import type { PluginCreator } from 'postcss';
import { checkOptions } from '../marks/check-options.ts';
import type { Options } from '../marks/options.ts';
import { createPlugin } from './create.ts';

const plugin: PluginCreator<Options> = (options) => {
  checkOptions(options ?? {});
  return createPlugin(options ?? {});
};
plugin.postcss = true;

export default plugin;
