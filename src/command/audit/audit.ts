// The `audit` command: where each page breaks, at any width and in any state.

import { join } from 'node:path';
import { whereOf } from '../../layout/search/problems.ts';
import { plural } from '../../report/phrases.ts';
import { causeOf } from '../command-error.ts';
import { eachTarget } from '../each-target.ts';
import type { AuditOptions } from '../options.ts';
import { Folder, INDEX } from '../output/folder.ts';
import { formatReport } from '../output/format.ts';
import { formatAnnotations } from '../output/github.ts';
import { paint, safe } from '../output/terminal.ts';
import { fails, withFrames } from '../verdict.ts';
import { Baseline, type SavedProblem } from './baseline.ts';
import { type AuditProblem, Findings, isNote, keyOf, pagesOf, type Shared } from './findings.ts';
import { formatFindings } from './format.ts';
import { auditPage } from './page.ts';
import { type Picture, savePictures } from './pictures.ts';
import { sheetOf } from './sheet.ts';

/** The other information is about names, and belongs to `check`. */
const ABOUT_LAYOUT = ['never-wins', 'missing-viewport', 'limit', 'unreachable-frame'];

function formatted(shown: Shared[], { format, widths, failOn }: AuditOptions): string[] {
  if (format !== 'github') return formatFindings(shown, widths, paint);
  return formatAnnotations(
    shown.map((shared) => {
      const { problem } = shared;
      const where = [pagesOf(shared), whereOf(problem, widths)].filter(Boolean).join(', ');
      return {
        ...problem,
        message: `${where}: ${problem.message}`,
        severity: fails(problem, failOn) ? 'error' : problem.severity,
      };
    }),
  );
}

/** Returns the exit code. */
export async function audit(args: string[], options: AuditOptions): Promise<number> {
  const { widths, failOn, quiet } = options;
  const baseline = options.baseline ? new Baseline(options.baseline) : undefined;
  const folder = options.out ? new Folder(options.out, 'audit') : undefined;
  await folder?.check();
  const findings = new Findings();
  const pictures = new Map<string, Picture[]>();
  const gone: string[] = [];
  let otherStates = 0;
  const picturesKey = (problem: AuditProblem): string => keyOf({ ...problem, isKnown: undefined });

  return eachTarget(
    args,
    { ...options, showsScrollbars: true },
    {
      selectors: { ignore: options.ignore },

      async visit(turn) {
        const failures: string[] = [];
        const audited = await auditPage(turn, options, async (found, tab) => {
          const key = picturesKey(found.problem);
          if (!folder || pictures.has(key)) return;
          const saved = await savePictures(tab, found, folder, `${pictures.size + 1}`).catch((error) => {
            failures.push(`a problem has no picture: ${causeOf(error)}`);
            return [];
          });
          pictures.set(key, saved);
        });
        otherStates = Math.max(otherStates, audited.otherStates);
        const isWhole =
          !audited.failures.length &&
          !audited.report.problems.some(({ code, severity }) => code === 'limit' && severity !== 'info');
        const wasSearched = (saved: SavedProblem): boolean =>
          isWhole &&
          !(saved.state && options.skip.length) &&
          (saved.widths ?? [widths]).some(([from, to]) => from <= widths[1] && to >= widths[0]);
        const mended = baseline?.compare(audited.report, turn.label, wasSearched) ?? [];
        gone.push(...mended.map((each) => `  ${safe(turn.label)}: ${safe(each.message)}`));
        return {
          ...audited,
          failures: [...audited.failures, ...failures],
          report: Object.assign(audited.report, baseline && { gone: mended }),
        };
      },

      format(_, checked) {
        for (const problem of withFrames(checked).flatMap(({ problems }) => problems as AuditProblem[]))
          if (
            problem.severity !== 'info' ||
            ABOUT_LAYOUT.includes(problem.code) ||
            fails({ ...problem, isKnown: false }, failOn)
          )
            findings.add(problem, checked.target, pictures.get(picturesKey(problem)) ?? []);
        // The problems are printed at the end, when it is known which pages share them.
        return formatReport({ ...checked, problems: [], frames: [] }, options, paint);
      },

      async finish(tally) {
        const { all } = findings;
        const notes = all.filter((each) => isNote(each, failOn));
        const problems = all.filter((each) => !isNote(each, failOn));
        const fresh = all.filter(({ problem }) => !problem.isKnown);
        const failing = fresh.filter(({ problem }) => fails(problem, failOn));
        const states = otherStates
          ? ` and in ${tally.pages > 1 ? 'up to ' : ''}${plural(otherStates, 'other state')}`
          : '';
        const extent = `, from ${widths.join(' to ')} px${states}`;
        const lines = formatted(quiet ? failing : fresh, options);
        if (gone.length && !quiet) lines.push(paint('bold', 'Gone since the baseline'), ...gone, '');
        if (folder && tally.pages) {
          await folder.saveIndex(
            sheetOf(problems, notes, widths, plural(tally.pages, 'page') + extent, [
              ...tally.remarksOnPages,
              ...tally.remarksOnRun,
            ]),
          );
          if (!quiet) lines.push(`Open ${safe(join(folder.path, INDEX))} to see them.`);
        }
        const known = problems.filter(({ problem }) => problem.isKnown).length;
        const told = notes.filter(({ problem }) => !problem.isKnown).length;
        const counts = [
          plural(problems.length - known, baseline ? 'new problem' : 'problem'),
          ...(baseline ? [`${known} known`] : []),
          ...(told ? [plural(told, 'note')] : []),
        ];
        return { lines, counts: new Intl.ListFormat('en-GB').format(counts), extent };
      },
    },
  );
}
