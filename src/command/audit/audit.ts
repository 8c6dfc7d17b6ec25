// The `audit` command: where each page breaks, why, and what mends it.

import { join } from 'node:path';
import { type Entry, PageBaseline } from '../../layout/problem/baseline.ts';
import type { Found } from '../../layout/problem/found.ts';
import {
  layoutProblemOf,
  sentenceOf,
  sentenceOfStart,
  sentenceOfUnchecked,
  severityOf,
} from '../../layout/problem/wording.ts';
import { Shared } from '../../layout/search/shared.ts';
import { listOfWidths, plural } from '../../report/phrases.ts';
import { problemOf } from '../../report/problem-of.ts';
import { CommandError, causeOf } from '../command-error.ts';
import { eachTarget, type TargetWork, type Turn } from '../each-target.ts';
import { shownPath } from '../locations.ts';
import type { AuditOptions } from '../options.ts';
import { Folder, INDEX } from '../output/folder.ts';
import { formatReport } from '../output/format.ts';
import type { Tally } from '../output/summary.ts';
import { paint, safe } from '../output/terminal.ts';
import { type CheckedReport, fails, withFrames } from '../verdict.ts';
import { keyOfQueued, readBaseline, writeBaseline } from './baseline.ts';
import { type AuditProblem, type Finding, isNote, keyOfFound, keyOfProblem } from './findings.ts';
import { formatFindings, formatForGithub, formatRepeats, writeJobSummary } from './format.ts';
import { type Audited, auditPage } from './page.ts';
import { type Picture, takePictures } from './pictures.ts';
import { sheetOf } from './sheet.ts';

/** The other information is about names, and belongs to `check`. */
const ABOUT_LAYOUT = ['never-wins', 'missing-viewport', 'lost-navigation', 'limit', 'unreachable-frame'];

const listed = (parts: unknown[]): string =>
  new Intl.ListFormat('en-GB').format(parts.filter(Boolean) as string[]);

interface AuditedPage extends Audited {
  /** How a baseline names it. */
  key: string;
  file?: string;
  found: Map<AuditProblem, { found: Found; pictures: Picture[] }>;
  gone: Entry[];
}

const nameOfEntry = ({ message, code, place = [], text, widths, names = [] }: Entry): string =>
  message ??
  [code, place.slice(-2).join(' '), text && `"${text}"`, widths && listOfWidths(widths), ...names]
    .filter(Boolean)
    .join(' ');

class Audit implements TargetWork<AuditedPage> {
  readonly selectors: Record<string, string[]>;
  readonly #findings = new Map<string, Finding>();
  readonly #shared = new Shared();
  readonly #gone: string[] = [];
  /** For `--update-baseline`: what this run has found, and its pages. */
  readonly #entries: Entry[] = [];
  readonly #pages = new Set<string>();
  #most = { states: 0, opened: 0 };

  constructor(
    readonly options: AuditOptions,
    readonly baseline: Entry[] | undefined,
    readonly folder: Folder | undefined,
  ) {
    this.selectors = { ignore: options.ignore, open: options.open ?? [] };
  }

  readonly visit = async (turn: Turn): Promise<AuditedPage> => {
    const { options, folder } = this;
    const key = keyOfQueued(turn);
    const baseline =
      this.baseline && !options.updatesBaseline
        ? new PageBaseline(this.baseline, [key, turn.label])
        : undefined;
    const pictures = new Map<Found, Picture[]>();
    const remarks: string[] = [];
    const audited = await auditPage(turn, {
      ...{ options, baseline, shared: this.#shared },
      onFound: async (found, viewer, tab) => {
        if (!folder || this.#findings.has(keyOfFound(found))) return;
        await takePictures(found, viewer, tab).then(
          (taken) => pictures.set(found, taken),
          (error) => remarks.push(`A problem of ${turn.label} has no picture: ${causeOf(error)}.`),
        );
      },
    });
    const { report, result, unchecked } = audited;
    const found: AuditedPage['found'] = new Map(
      result?.found.map((each) => {
        const parts = each.parts.map(({ elements: _, ...part }) => part);
        return [
          { ...layoutProblemOf(each), parts, ...(each.isKnown && { isKnown: true }) },
          { found: each, pictures: pictures.get(each) ?? [] },
        ];
      }),
    );
    // Visitors get the rules of a page that ships the runtime script.
    const own = report.problems.filter(({ shipsRuntime }) => options.hasFailOn || !shipsRuntime);
    const ofPage = result?.problems.filter(({ code }) => !own.some((each) => each.code === code)) ?? [];
    const limits = result?.unchecked.map((clause) => problemOf('limit', sentenceOfUnchecked(clause))) ?? [];
    report.problems = [...found.keys(), ...own, ...ofPage, ...limits];
    for (const problem of withFrames(report).flatMap(({ problems }) => problems as AuditProblem[]))
      if (!problem.widths && baseline?.has(problem)) problem.isKnown = true;

    const wasSearched = ({ view = '', state, widths }: Entry): boolean =>
      !((state || /:|theme/.test(view)) && options.skip.length) &&
      !(view.includes('opened') && !options.open) &&
      !options.ignore.length &&
      !options.hide.length &&
      (widths ?? []).every(
        ([from, to]) => from >= (result?.widths[0] ?? 0) && to <= (result?.widths[1] ?? 0),
      );
    const gone = (result && !unchecked.length && baseline?.gone(result.traces, wasSearched)) || [];
    const file = turn.address.server?.fileOf(turn.address.url);
    Object.assign(
      report,
      { unseen: result?.unseen ?? [], undecided: result?.undecided ?? [] },
      baseline && {
        gone: gone.map(({ pages: _, ...entry }) => ({
          ...entry,
          message: nameOfEntry({ ...entry, pages: [] }),
        })),
      },
    );
    return {
      ...audited,
      remarks: [...audited.remarks, ...remarks],
      key,
      file: file ? shownPath(file) : undefined,
      found,
      gone,
    };
  };

  async format(_: unknown, checked: CheckedReport, page: AuditedPage): Promise<string[]> {
    const { options } = this;
    const { failOn, quiet, widths } = options;
    const { states = 0, opened = 0 } = page.result ?? {};
    this.#most = { states: Math.max(this.#most.states, states), opened: Math.max(this.#most.opened, opened) };
    this.#gone.push(...page.gone.map((entry) => `  ${safe(checked.target)}: ${safe(nameOfEntry(entry))}`));
    this.#pages.add(page.key);
    const fresh: Finding[] = [];
    for (const problem of withFrames(checked).flatMap(({ problems }) => problems as AuditProblem[])) {
      const wouldFail = fails({ ...problem, isKnown: false }, failOn);
      if (options.updatesBaseline && (problem.parts || wouldFail))
        this.#entries.push(
          ...(problem.parts ?? [{ code: problem.code, names: problem.names }]).map((each) => ({
            ...each,
            pages: [page.key],
          })),
        );
      if (problem.severity === 'info' && !ABOUT_LAYOUT.includes(problem.code) && !wouldFail) continue;
      const { found, pictures = [] } = page.found.get(problem) ?? {};
      const key = found ? keyOfFound(found) : keyOfProblem(problem);
      const known = this.#findings.get(key);
      if (known && known.pages.at(-1) !== checked.target) known.pages.push(checked.target);
      if (known) continue;
      const sentences = found ? [sentenceOf(found), sentenceOfStart(found.start)] : [];
      const finding = {
        problem,
        sentences,
        severity: found ? severityOf(found) : 0,
        pages: [checked.target],
        file: page.file,
        pictures: [],
      };
      this.#findings.set(key, finding);
      fresh.push(finding);
      await this.#savePictures(finding, pictures).catch((error) => page.failures.push(causeOf(error)));
    }
    const shown = options.format === 'github' ? [] : this.#toShow(fresh);
    return [
      ...formatFindings(checked.target, shown, widths, paint),
      ...formatReport({ ...checked, problems: [], frames: [] }, { ...options, quiet }, paint),
    ];
  }

  finish(tally: Tally): { lines: string[]; counts: string; extent: string } {
    const { options } = this;
    const { widths, quiet, updatesBaseline } = options;
    const shown = this.#toShow([...this.#findings.values()]);
    const lines =
      options.format === 'github' ? formatForGithub(shown, options) : formatRepeats(shown, widths, paint);
    if (this.#gone.length && !quiet) lines.push(paint('bold', 'Gone since the baseline'), ...this.#gone, '');
    const { problems, notes } = this.#sorted;
    const known = problems.filter(({ problem }) => problem.isKnown).length;
    const told = notes.filter(({ problem }) => !problem.isKnown).length;
    const compares = this.baseline && !updatesBaseline;
    const counts = listed([
      plural(problems.length - known, compares ? 'new problem' : 'problem'),
      compares && `${known} known`,
      told && plural(told, 'note'),
    ]);
    return { lines, counts, extent: this.#extentOf(tally) };
  }

  async save(tally: Tally, coversAll: boolean): Promise<string[]> {
    const { options, folder } = this;
    const { widths, quiet, baseline: path } = options;
    const lines: string[] = [];
    if (options.updatesBaseline && path && tally.isComplete) {
      // The pages that this run was not about keep their entries.
      const kept = (coversAll ? [] : (this.baseline ?? [])).map((entry) => ({
        ...entry,
        pages: entry.pages.filter((each) => !this.#pages.has(each)),
      }));
      writeBaseline(path, [
        ...kept.filter(({ pages, message }) => pages.length && !message),
        ...this.#entries,
      ]);
      lines.push(`Wrote ${safe(path)}. Its problems are known from now on.`);
      tally.passed = true;
    }
    const extent = plural(tally.pages, 'page') + this.#extentOf(tally);
    const summary = options.format === 'github' && process.env.GITHUB_STEP_SUMMARY;
    if (summary)
      writeJobSummary(
        summary,
        `${tally.verdict}: ${extent}`,
        this.#toShow([...this.#findings.values()]),
        widths,
      );
    if (folder && tally.pages) {
      const remarks = [...tally.unchecked, ...tally.remarksOnPages, ...tally.remarksOnRun];
      await folder.saveIndex(
        sheetOf({ ...this.#sorted, verdict: tally.verdict, range: widths, extent, remarks }),
        tally.isComplete,
      );
      lines.push(`Open ${safe(join(folder.path, INDEX))} to see them.`);
    }
    if (options.updatesBaseline && !tally.isComplete)
      throw new CommandError(`--baseline ${path} was left as it is, since the run is incomplete.`);
    return quiet ? [] : lines;
  }

  get #sorted(): { problems: Finding[]; notes: Finding[] } {
    const all = [...this.#findings.values()];
    const notes = all.filter((each) => isNote(each, this.options.failOn));
    return { notes, problems: all.filter((each) => !notes.includes(each)) };
  }

  #toShow(findings: Finding[]): Finding[] {
    const { quiet, failOn } = this.options;
    return findings.filter(({ problem }) => (quiet ? fails(problem, failOn) : !problem.isKnown));
  }

  #extentOf({ pages }: Tally): string {
    const { states, opened } = this.#most;
    const upTo = pages > 1 ? 'up to ' : '';
    return `, ${listed([`from ${this.options.widths.join(' to ')} px`, states && `in ${upTo}${plural(states, 'other state')}`, opened && `with ${upTo}${plural(opened, 'thing')} opened`])}`;
  }

  async #savePictures(finding: Finding, pictures: Picture[]): Promise<void> {
    for (const { png, ...picture } of pictures) {
      const name = `${this.#findings.size}-${finding.problem.code}-${picture.width}${picture.kind === 'cured' ? '-cured' : ''}.png`;
      await this.folder?.savePicture(name, png);
      finding.pictures.push({ ...picture, name });
    }
  }
}

/** Returns the exit code. */
export async function audit(args: string[], options: AuditOptions): Promise<number> {
  const baseline = options.baseline ? readBaseline(options.baseline, options.updatesBaseline) : undefined;
  const folder = options.out ? new Folder(options.out, 'audit') : undefined;
  await folder?.check();
  return eachTarget(
    args,
    { ...options, isSearched: true, needsContent: true },
    new Audit(options, baseline, folder),
  );
}
