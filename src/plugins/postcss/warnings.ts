// Warns of the names that the compiler has left behind. The wording is analysis's.

import { fileURLToPath, pathToFileURL } from 'node:url';
import type { AtRule } from 'postcss';
import { Analysis } from '../../analysis/analysis.ts';
import type { DefinitionFact, Occurrence, Scope } from '../../analysis/facts.ts';
import type { FileFacts } from '../../analysis/file-facts.ts';
import { keyOfLocation } from '../../analysis/problems/problem-list.ts';
import { WITHOUT_BROWSER } from '../../analysis/without-browser.ts';
import { addTo } from '../../collections/maps.ts';
import { cureForScope } from '../../lint/advice.ts';
import { START } from '../../query/lines.ts';
import { parseQueryList } from '../../query/parse.ts';
import { fileNameOf } from '../../report/phrases.ts';
import { meansDeadRule } from '../../report/problems.ts';
import type { Location, Problem } from '../../report/report.ts';
import { PLUGIN_NAME } from '../marks/check-options.ts';
import type { Origin } from '../marks/data.ts';
import { pathIn } from '../marks/paths.ts';
import { definitionsInProject } from './other-sheets.ts';
import type { Run } from './recording.ts';

/** A rule that still has a name in it. */
interface Leftover extends Occurrence {
  rule: AtRule;
  origin: Origin;
}

const locationOf = ({ file, ...range }: Origin): Location => ({ url: pathToFileURL(file).href, ...range });

/** `isInVite`: Vite shows the lines around a warning, and not the name of their file. */
export function warnOfLeftovers(run: Run, ignored: readonly string[], isInVite: boolean): void {
  const { survivors, files, result } = run;
  const scope: Scope = { host: null, parent: null, definitions: [] };
  const leftovers = [...survivors].flatMap(([{ node, query }, rules]) =>
    rules.flatMap((rule): Leftover | [] => {
      if (!rule.params.includes('--')) return [];
      const origin = files.originOf(node, query) ?? { file: result.opts.from ?? '', ...START };
      const use = { query, kind: 'rule' as const, location: locationOf(origin) };
      return { rule, origin, use, list: parseQueryList(rule.params), scope };
    }),
  );
  if (!leftovers.length) return;

  // A loop is reported at its definition, and is found here by the names on it.
  const dead = new Map<string, Problem[]>();
  for (const problem of problemsOf(leftovers, scope, run, ignored)) {
    const { code, names, location } = problem;
    if (names.every((name) => ignored.includes(name))) continue;
    for (const key of code === 'cycle' ? names : meansDeadRule(code) ? [keyOfLocation(location)] : [])
      addTo(dead, key, problem);
  }
  const said = new Set<string>();
  for (const leftover of leftovers) {
    const place = keyOfLocation(leftover.use.location);
    for (const { message, code } of [place, ...leftover.list.names].flatMap((key) => dead.get(key) ?? [])) {
      if (!said.has(message + place)) warnAt(leftover, `${message} (${code})`, run, isInVite);
      said.add(message + place);
    }
  }
}

function problemsOf(
  leftovers: Leftover[],
  scope: Scope,
  { recording, files, project }: Run,
  ignored: readonly string[],
): Problem[] {
  const own = recording.definitions.map(({ node, written, rank }): DefinitionFact => {
    const origin = files.originOf(node);
    return { written, rank, conditions: [], off: null, location: origin && locationOf(origin) };
  });
  const defined = new Set(own.map(({ written }) => written.name));
  const isMissing = leftovers.some(({ list }) =>
    list.terms.some(
      (term) =>
        term.kind === 'feature' &&
        term.context === 'boolean' &&
        list.names.includes(term.name) &&
        !defined.has(term.name) &&
        !ignored.includes(term.name),
    ),
  );
  const others = isMissing ? [...definitionsInProject(project).values()] : [];
  scope.definitions = [...others.filter(({ written }) => !defined.has(written.name)), ...own];
  const seen = new Set(own.flatMap(({ location }) => location?.url ?? []));
  const sees = new Map(leftovers.map(({ origin }) => [locationOf(origin).url, seen]));
  const facts = {
    url: '',
    scopes: [scope],
    occurrences: leftovers,
    unsupportedUses: [],
    builds: [],
    sheetErrors: [],
  };
  const cureFor = (url: string, other: string): string => {
    const path = fileURLToPath(url);
    return cureForScope(path, { path: fileURLToPath(other) }, files.sources.projectOf(path), project);
  };
  const from: FileFacts = { kind: 'files', sees, unknownSources: [], labelOf: fileNameOf, cureFor };
  return new Analysis({ ...facts, from }, WITHOUT_BROWSER).problems;
}

/** A build tool shows a node's own file and line. Where those are not the authored ones, the text has to say them. */
function warnAt(
  { origin, rule: node }: Leftover,
  text: string,
  { project, result }: Run,
  isInVite: boolean,
): void {
  const { file, line, column } = origin;
  const { input, start } = node.source ?? {};
  const withPlace = `${pathIn(project, file)}:${line}:${column}: ${text}`;
  if (start?.line === line && (input?.file ?? file) === file) {
    result.warn(isInVite ? withPlace : text, { node, plugin: PLUGIN_NAME });
    return;
  }
  const warning = result.warn(withPlace, { plugin: PLUGIN_NAME });
  Object.assign(warning, { file, line, column });
}
