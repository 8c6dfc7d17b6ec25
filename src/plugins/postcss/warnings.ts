// Warns of the names that the compiler has left behind. The wording is analysis's.

import { fileURLToPath, pathToFileURL } from 'node:url';
import type { AtRule } from 'postcss';
import { Analysis } from '../../analysis/analysis.ts';
import type { Occurrence, Scope } from '../../analysis/facts.ts';
import type { FileFacts } from '../../analysis/file-facts.ts';
import { keyOfLocation } from '../../analysis/problems/problem-list.ts';
import { WITHOUT_BROWSER } from '../../analysis/without-browser.ts';
import { addTo } from '../../collections/maps.ts';
import { adviceForScope } from '../../lint/advice.ts';
import { START } from '../../query/lines.ts';
import { parseQueryList } from '../../query/parse.ts';
import { fileNameOf } from '../../report/phrases.ts';
import { meansDeadRule } from '../../report/problems.ts';
import type { Location, Problem } from '../../report/report.ts';
import { PLUGIN_NAME } from '../marks/check-options.ts';
import { pathIn } from '../marks/paths.ts';
import { definitionsInProject } from './other-sheets.ts';
import { locatedDefinitions, type Run } from './recording.ts';

/** A rule that still has a name in it. */
interface Leftover extends Occurrence {
  rule: AtRule;
  location: Location;
}

/** `isInVite`: Vite shows the lines around a warning, and not the name of their file. */
export function warnOfLeftovers(run: Run, ignored: readonly string[], isInVite: boolean): void {
  const { survivors, locations, result } = run;
  const scope: Scope = { host: null, parent: null, definitions: [] };
  const leftovers = [...survivors].flatMap(([{ node, query }, rules]) =>
    rules.flatMap((rule): Leftover | [] => {
      if (!rule.params.includes('--')) return [];
      const location = locations.of(node, query) ?? {
        url: pathToFileURL(result.opts.from ?? '').href,
        ...START,
      };
      return {
        rule,
        location,
        use: { query, kind: 'rule', location },
        list: parseQueryList(rule.params),
        scope,
      };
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

function problemsOf(leftovers: Leftover[], scope: Scope, run: Run, ignored: readonly string[]): Problem[] {
  const { locations, project } = run;
  const own = locatedDefinitions(run);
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
  const others = isMissing ? definitionsInProject(project) : [];
  scope.definitions = [...others.filter(({ written }) => !defined.has(written.name)), ...own];
  const seen = new Set(own.flatMap(({ location }) => location?.url ?? []));
  const sees = new Map(leftovers.map(({ location }) => [location.url, seen]));
  const facts = {
    url: '',
    scopes: [scope],
    occurrences: leftovers,
    unsupportedUses: [],
    builds: [],
    sheetErrors: [],
  };
  const adviceFor = (url: string, other: string): string => {
    const path = fileURLToPath(url);
    return adviceForScope(path, { path: fileURLToPath(other) }, locations.sources.projectOf(path), project);
  };
  const from: FileFacts = { kind: 'files', sees, unknownSources: [], labelOf: fileNameOf, adviceFor };
  return new Analysis({ ...facts, from }, WITHOUT_BROWSER).problems;
}

/** A build tool shows a node's own file and line. Where those are not the authored ones, the text has to say them. */
function warnAt(
  { location: { url, line, column }, rule: node }: Leftover,
  text: string,
  { project, result }: Run,
  isInVite: boolean,
): void {
  const file = fileURLToPath(url);
  const { input, start } = node.source ?? {};
  const withPlace = `${pathIn(project, file)}:${line}:${column}: ${text}`;
  if (start?.line === line && (input?.file ?? file) === file) {
    result.warn(isInVite ? withPlace : text, { node, plugin: PLUGIN_NAME });
    return;
  }
  const warning = result.warn(withPlace, { plugin: PLUGIN_NAME });
  Object.assign(warning, { file, line, column });
}
