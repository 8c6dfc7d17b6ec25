import type { Plugin } from 'postcss';
import type { ImportPaths } from '../../project/config/aliases.ts';
import { PLUGIN_NAME } from '../marks/check-options.ts';
import type { Options } from '../marks/options.ts';
import { projectOf } from '../marks/paths.ts';
import { ProjectSources } from '../marks/sources.ts';
import { askedForMarks, isDevelopment } from '../marks/wanted.ts';
import { LateMarks } from './late-marks.ts';
import { Locations } from './locations.ts';
import { leaveMarks } from './marking.ts';
import { checkOrder, isAfterTailwind, isMisplaced } from './order.ts';
import { type Recording, type Run, record, survivorsIn } from './recording.ts';
import { printUnderTurbopack } from './turbopack.ts';
import { warnOfLeftovers } from './warnings.ts';
import { keepOutOfCache } from './webpack-cache.ts';

/** What the Vite plugin knows, and a PostCSS plugin by itself has to work out or do without. */
export interface Bundler {
  isProduction: boolean;
  paths: ImportPaths | undefined;
  /** Tailwind's own plugin compiles the names in an earlier step, as it does in a build. */
  isAfterTailwind: boolean;
  /** With none, names are meant to reach the browser. */
  hasCompiler: boolean;
}

export interface MarksPlugin extends Plugin {
  options: Options;
}

const NOTICE = `${PLUGIN_NAME}: marks are off, since nothing says that this is development. Set CUSTOM_MEDIA_DEVTOOLS=1 to turn them on, or 0 to hide this notice.`;

let hasGivenNotice = false;

export function createPlugin(options: Options, bundler?: Bundler): MarksPlugin {
  // The Vite plugin chooses the place itself.
  let isOrderKnown = !!bundler;

  return {
    postcssPlugin: PLUGIN_NAME,
    options,
    prepare(result) {
      // One file can have several roots, as the styles of an HTML file are.
      const recordings = new Map<unknown, Recording>();
      // A later plugin may have put a new root in the place of the one that was recorded.
      const recordingOf = (root: unknown): Recording =>
        recordings.get(root) ?? ([...recordings.values()].at(-1) as Recording);
      const locations = new Locations(new ProjectSources(bundler?.paths));
      const marks = new LateMarks(result);
      const wantsMarks = askedForMarks(options) ?? (bundler ? !bundler.isProduction : isDevelopment());
      return {
        postcssPlugin: PLUGIN_NAME,
        // The compiler takes the definitions out in its own `Once`, and replaces the rules after that.
        Once(root) {
          if (!isOrderKnown) checkOrder(result);
          isOrderKnown = true;
          recordings.set(root, record(root));
          if (wantsMarks) marks.hideEarlier(root);
        },
        // A listener for `media` alone would come after the compiler's, which hears every at-rule.
        AtRule(rule) {
          if (rule.name.toLowerCase() === 'media') recordingOf(rule.root()).noteLate(rule);
        },
        // A rule that the compiler has split is marked only now, so that each piece gets the mark.
        OnceExit(root, helpers) {
          const recording = recordingOf(root);
          const project = options.root ?? projectOf(root.source?.input.file);
          const run: Run = { recording, survivors: survivorsIn(root, recording), locations, project, result };
          // In the wrong place it can't know what the compiler had, and has said so.
          if (bundler?.hasCompiler ?? !isMisplaced(result))
            warnOfLeftovers(run, options.ignore ?? [], !!bundler);
          printUnderTurbopack(result, project);
          const hasTailwind = bundler?.isAfterTailwind || isAfterTailwind(result);
          const hasNames = recording.uses.size || recording.definitions.length || hasTailwind;
          if (hasNames) keepOutOfCache(result);
          if (wantsMarks) {
            leaveMarks(root, run, marks, hasTailwind);
            marks.schedule(root, helpers);
          } else if (hasNames && wantsMarks === undefined && !hasGivenNotice) {
            hasGivenNotice = true;
            // This is no fault of a file, and some builds fail on any warning.
            console.warn(NOTICE);
          }
        },
      };
    },
  };
}
