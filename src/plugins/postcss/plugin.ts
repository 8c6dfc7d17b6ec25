// custom-media-devtools/postcss
import type { PluginCreator } from 'postcss';
import { AuthoredFiles } from './authored.ts';
import { leaveMarks } from './marking.ts';
import type { Options } from './options.ts';
import { checkOrder, isMisplaced, PLUGIN_NAME } from './order.ts';
import { projectOf } from './project.ts';
import { type Recording, type Run, record, survivorsIn } from './recording.ts';
import { printUnderTurbopack } from './turbopack.ts';
import { warnOfLeftovers } from './warnings.ts';

const CHECKS: Record<keyof Options, [isRight: (value: unknown) => boolean, wanted: string]> = {
  marks: [(value) => typeof value === 'boolean', 'true or false'],
  ignore: [
    (value) => Array.isArray(value) && value.every((name) => /^--./.test(name)),
    "names, as in ['--signed-in']",
  ],
  root: [(value) => typeof value === 'string', 'the path of a folder'],
};

function checkOptions(options: Options): void {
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

/** Asked for each file, because a build tool may set `NODE_ENV` after it has loaded its plugins. */
function wantsMarks({ marks }: Options): boolean {
  const { CUSTOM_MEDIA_DEVTOOLS: wish, NODE_ENV } = process.env;
  return marks ?? (wish ? !/^(?:0|false)$/.test(wish) : NODE_ENV !== 'production');
}

const plugin: PluginCreator<Options> = (given) => {
  const options = given ?? {};
  checkOptions(options);
  let isOrderKnown = false;

  return {
    postcssPlugin: PLUGIN_NAME,
    prepare(result) {
      // One file can have several roots, as the styles of an HTML file are.
      const recordings = new Map<unknown, Recording>();
      // A later plugin may have put a new root in the place of the one that was recorded.
      const recordingOf = (root: unknown): Recording =>
        recordings.get(root) ?? ([...recordings.values()].at(-1) as Recording);
      const files = new AuthoredFiles();
      return {
        postcssPlugin: PLUGIN_NAME,
        // The compiler takes the definitions out in its own `Once`, and replaces the rules after that.
        Once(root) {
          if (!isOrderKnown) checkOrder(result);
          isOrderKnown = true;
          recordings.set(root, record(root));
        },
        // A listener for `media` alone would come after the compiler's, which hears every at-rule.
        AtRule(rule) {
          if (rule.name.toLowerCase() === 'media') recordingOf(rule.root()).noteLate(rule);
        },
        // A rule that the compiler has split is marked only now, so that each piece gets the mark.
        OnceExit(root, helpers) {
          const recording = recordingOf(root);
          const project = options.root ?? projectOf(root.source?.input.file);
          const run: Run = { recording, survivors: survivorsIn(root, recording), files, project, result };
          // In the wrong place it can't know what the compiler had, and has said so.
          if (!isMisplaced(result)) warnOfLeftovers(run, options.ignore ?? []);
          printUnderTurbopack(result, project);
          if (wantsMarks(options)) leaveMarks(root, run, helpers);
        },
      };
    },
  };
};
plugin.postcss = true;

export default plugin;
