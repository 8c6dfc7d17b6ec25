import { createRequire } from 'node:module';
import type { ParserPlugin } from '@babel/parser';
import type { Expression, Node, Program } from '@babel/types';

/** Many runs need no parser, and loading one takes as long as reading a thousand files. */
const load = createRequire(import.meta.url);

const babel = (): typeof import('@babel/parser') => load('@babel/parser');

/** `language` is an extension. Throws a SyntaxError that has the line in its message. */
export function parseScript(text: string, language: string): Program {
  // In a .ts file, `<T>value` is a cast and not an element.
  const dialect: ParserPlugin[] = /^[cm]?ts$/.test(language)
    ? ['typescript']
    : ['jsx', language === 'tsx' ? 'typescript' : 'flow'];
  return babel().parse(text, {
    sourceType: 'unambiguous',
    errorRecovery: true,
    attachComment: false,
    allowReturnOutsideFunction: true,
    allowAwaitOutsideFunction: true,
    plugins: [
      ...dialect,
      'decorators-legacy',
      'decoratorAutoAccessors',
      'exportDefaultFrom',
      'deprecatedImportAssert',
    ],
  }).program;
}

/** JSON, also with comments and trailing commas, as tsconfig.json has them. */
export const parseJson = (text: string): Expression =>
  babel().parseExpression(text, { attachComment: false });

export const parseYaml = (text: string): unknown => (load('js-yaml') as typeof import('js-yaml')).load(text);

/** A node and all that is in it, parents first. */
export function nodesIn(root: Node): Node[] {
  const nodes = [root];
  for (const node of nodes) {
    for (const child of Object.values(node).flat()) if (typeof child?.type === 'string') nodes.push(child);
  }
  return nodes;
}
