import { mkdir, rm } from 'node:fs/promises';
import { fromRoot } from './build/bundle.js';
import { buildExtension } from './build/extension.js';
import { buildPackage } from './build/package.js';
import { buildPlugins } from './build/plugins.js';

await rm(fromRoot('dist'), { recursive: true, force: true });
await mkdir(fromRoot('dist'));
await Promise.all([buildPackage(), buildPlugins(), buildExtension('chrome'), buildExtension('firefox')]);
