import { createRequire } from 'node:module';

/** Whether this process has loaded a CommonJS package, or a tool's own copy of it. */
export const isLoaded = (name: string): boolean =>
  Object.keys(createRequire(import.meta.url).cache).some((path) => path.split(/[\\/]/).includes(name));
