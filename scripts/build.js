import { mkdir, rm } from 'node:fs/promises';
import { fromRoot } from './build/bundle.js';
import { buildExtension } from './build/extension.js';
import { buildPackage } from './build/package.js';
import { buildPlugins } from './build/plugins.js';

await rm(fromRoot('dist'), { recursive: true, force: true });
await mkdir(fromRoot('dist'));
const builds = [buildPackage(), buildPlugins(), buildExtension('chrome'), buildExtension('firefox')];
// The first failure would end the process before esbuild has printed its own account, which is the clearest.
await Promise.allSettled(builds);
await Promise.all(builds);
