import type { Options } from './options.ts';

export const PLUGIN_NAME = 'custom-media-devtools';

const CHECKS: Record<keyof Options, [isRight: (value: unknown) => boolean, wanted: string]> = {
  marks: [(value) => typeof value === 'boolean', 'true or false'],
  ignore: [
    (value) => Array.isArray(value) && value.every((name) => /^--./.test(name)),
    "names, as in ['--signed-in']",
  ],
  root: [(value) => typeof value === 'string', 'the path of a folder'],
};

export function checkOptions(options: Options): void {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(CHECKS, name))
      throw new TypeError(
        `${PLUGIN_NAME} has no option "${name}". It has: ${Object.keys(CHECKS).join(', ')}.`,
      );
    const [isRight, wanted] = CHECKS[name as keyof Options];
    if (value !== undefined && !isRight(value))
      throw new TypeError(`${PLUGIN_NAME}: "${name}" takes ${wanted}.`);
  }
}
