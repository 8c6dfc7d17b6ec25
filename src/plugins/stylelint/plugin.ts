// custom-media-devtools/stylelint

import { join } from 'node:path';
import type { Document, Node, Root } from 'postcss';
import stylelint from 'stylelint';
import { DISK } from '../../project/hosts/disk.ts';
import { SCOPES } from '../../project/visibility.ts';
import { urlOfPath } from '../../project/workspace.ts';
import type { TextRange } from '../../query/lines.ts';
import { Lines, START } from '../../query/lines.ts';
import { SEVERITIES } from '../../report/problems.ts';
import type { Problem } from '../../report/report.ts';
import { isSource } from '../../source/languages.ts';
import { fingerprintOf } from './fingerprint.ts';
import type { StylelintOptions } from './options.ts';
import { problemsIn } from './problems.ts';

const ruleName = 'custom-media-devtools/problems';

const INFO_CODES = Object.entries(SEVERITIES).flatMap(([code, severity]) =>
  severity === 'info' ? code : [],
);

/** The part of a problem's place that is the name it is about, or else all of it. */
function rangeOf({ location, names }: Problem, url: string, lines: Lines): TextRange {
  const isHere = location?.url === url;
  const start = isHere ? lines.offsetOf(location) : 0;
  const end = isHere
    ? lines.offsetOf({ line: location.endLine, column: location.endColumn })
    : lines.text.length;
  const words = [...lines.text.slice(start, end).matchAll(/--[^ \t\r\n():<=>,;'"`]+/g)];
  const word = names.map((name) => words.find(([each]) => each === name)).find(Boolean);
  if (word) return lines.rangeOf(start + word.index, start + word.index + word[0].length);
  return isHere ? location : START;
}

/** stylelint takes the line of a node to see whether a comment has turned the rule off. */
function nodeAt(root: Root, { line }: TextRange): Node {
  let found: Node = root;
  root.walkAtRules((rule) => {
    if ((rule.source?.start?.line ?? line + 1) <= line) found = rule;
  });
  return found;
}

/** For a language that only stylelint's custom syntax can read: the rules that it has found, as CSS on their own lines. */
function atRulesOf(root: Root | Document): string {
  const lines: string[] = [];
  root.walkAtRules(/^(?:media|custom-media|import)$/i, ({ name, params, nodes, source }) => {
    const { line, column } = source?.start ?? START;
    const rule = `@${name} ${params.replace(/\s+/g, ' ')}${nodes ? '{}' : ';'}`;
    // What a template has yet to fill in is no query.
    if (!/<[?%]|\{[{%]/.test(params)) lines[line - 1] = (lines[line - 1] ?? '').padEnd(column - 1) + rule;
  });
  return lines.join('\n');
}

/** A file with several blocks of styles comes once for each, and is checked once. */
const checked = new WeakSet<object>();

const rule: stylelint.Rule<boolean, StylelintOptions | undefined> = (enabled, options) => (root, result) => {
  const possible = {
    tokens: [(value: unknown) => typeof value === 'string'],
    scope: [...SCOPES],
    include: ['info', ...INFO_CODES],
  };
  if (
    !stylelint.utils.validateOptions(
      result,
      ruleName,
      { actual: enabled, possible: [true] },
      { actual: options, possible, optional: true },
    )
  )
    return;
  if (checked.has(result)) return;
  checked.add(result);

  const input = (result.root ?? root).source?.input;
  const cwd = process.cwd();
  // Text from standard input has no file, and is taken to be in the current folder.
  const path = input?.file && isSource(input.file) ? input.file : `${input?.file ?? join(cwd, 'input')}.css`;
  const lines = new Lines(
    input?.file && !isSource(input.file) ? atRulesOf(result.root ?? root) : (input?.css ?? ''),
  );
  const { tokens = [], scope, include = [] } = options ?? {};
  const url = urlOfPath(DISK.resolve(path));
  for (const problem of problemsIn(path, lines.text, { tokens: [tokens].flat(), scope, cwd })) {
    const { code, severity, message } = problem;
    if (severity === 'info' && ![include].flat().some((word) => word === 'info' || word === code)) continue;
    const range = rangeOf(problem, url, lines);
    stylelint.utils.report({
      ruleName,
      result,
      node: nodeAt(root, range),
      start: { line: range.line, column: range.column },
      end: { line: range.endLine, column: range.endColumn },
      message: `${message} [${code}] (${ruleName})`,
      // A severity in the rule's options holds for all that it reports.
      ...(severity !== 'error' &&
        !Object.hasOwn(options ?? {}, 'severity') && { severity: 'warning' as const }),
    });
  }
};
rule.ruleName = ruleName;
rule.messages = {};
// `--cache` is dropped when the JSON of the config changes, and that holds this function.
Object.assign(rule, { toJSON: () => fingerprintOf(process.cwd()) });

export default stylelint.createPlugin(ruleName, rule);
