// Follows the statements of a config. `evaluate.ts` works out their expressions.

import type { Function as FunctionNode, Node } from '@babel/types';
import type { Location } from '../../report/report.ts';
import { nodesIn } from '../../source/scripts/parse.ts';
import { memberOf, spreadOf } from './built-ins.ts';
import { ConfigObject, type ConfigValue, isKnown, UNKNOWN_VALUE } from './values.ts';
import { Variables } from './variables.ts';

export interface ModuleContext {
  /** `import` and `require`. */
  load(specifier: string): ConfigValue;
  locate(node: Node): Location;
  /** Counts work, and throws once there has been too much. */
  spend(steps: number): void;
  /** How many conditions that can't be decided the code now stands under. All modules of a config share it. */
  conditions: { unknown: number };
  /** What `export` adds to. */
  exports: ConfigObject;
}

export interface Expressions {
  module: ModuleContext;
  read(node: Node | null | undefined, variables: Variables): ConfigValue;
  runExpression(node: Node, variables: Variables): void;
  keyOf(node: Node, computed: boolean, variables: Variables): ConfigValue;
  closure(node: FunctionNode, variables: Variables): ConfigValue;
  bind(pattern: Node | null | undefined, value: ConfigValue, variables: Variables): void;
  assign(target: Node, value: ConfigValue, variables: Variables): void;
  /** Follows code that a real run may pass over. */
  perhaps<Result>(work: () => Result): Result;
}

/** Adds what the statements may return to `returned`. Returns whether they surely end their function. */
export function runStatements(
  reader: Expressions,
  statements: Node[],
  variables: Variables,
  returned: ConfigValue[] = [],
): boolean {
  for (const node of statements)
    if (node.type === 'FunctionDeclaration' && node.id)
      variables.own.set(node.id.name, reader.closure(node, variables));
  return statements.some((node) => {
    const run = (): boolean => runStatement(reader, node, variables, returned);
    // The function may have returned by now.
    return returned.length ? reader.perhaps(run) : run();
  });
}

function runStatement(
  reader: Expressions,
  node: Node,
  variables: Variables,
  returned: ConfigValue[],
): boolean {
  const run = (body: Node | Node[] | null | undefined, scope = new Variables(variables)): boolean =>
    runStatements(reader, [body ?? []].flat(), scope, returned);
  const read = (expression: Node | null | undefined): ConfigValue => reader.read(expression, variables);
  switch (node.type) {
    case 'BlockStatement':
      return run(node.body);
    case 'ReturnStatement':
      returned.push(read(node.argument));
      return true;
    case 'IfStatement': {
      const test = read(node.test);
      if (isKnown(test)) return run(test ? node.consequent : node.alternate);
      return reader.perhaps(() => [run(node.consequent), run(node.alternate)].every(Boolean));
    }
    case 'SwitchStatement':
      reader.perhaps(() => node.cases.map(({ consequent }) => run(consequent)));
      break;
    case 'TryStatement':
      return reader.perhaps(() =>
        [run(node.block), run(node.handler?.body), run(node.finalizer)].slice(0, 2).every(Boolean),
      );
    case 'LabeledStatement':
      reader.perhaps(() => run(node.body));
      break;
    case 'ForOfStatement':
    case 'ForInStatement': {
      const { left, right, body } = node;
      const all = read(right);
      const keys =
        all instanceof ConfigObject
          ? [...all.keys(), ...(all.spreads.size ? [UNKNOWN_VALUE] : [])]
          : UNKNOWN_VALUE;
      for (const item of [...spreadOf(node.type === 'ForInStatement' ? keys : all)]) {
        const loop = new Variables(variables);
        reader.bind(left.type === 'VariableDeclaration' ? left.declarations[0]?.id : left, item, loop);
        reader.perhaps(() => run(body, loop));
      }
      break;
    }
    case 'ForStatement':
    case 'WhileStatement':
    case 'DoWhileStatement': {
      const loop = new Variables(variables);
      if ('init' in node) run(node.init, loop);
      // How often it runs isn't worked out. So whatever it assigns is unknown, and one round stands for all.
      reader.perhaps(() => {
        for (const each of nodesIn(node)) {
          if (each.type === 'AssignmentExpression') reader.assign(each.left, UNKNOWN_VALUE, loop);
          else if (each.type === 'UpdateExpression') reader.assign(each.argument, UNKNOWN_VALUE, loop);
        }
        run([node.test ?? [], node.body].flat(), loop);
      });
      break;
    }
    case 'VariableDeclaration':
      for (const { id, init } of node.declarations) {
        const isRepeated = node.kind === 'var' && id.type === 'Identifier' && variables.holderOf(id.name);
        // A `var` in a block may be the one around it, or a function's own.
        const value = read(init);
        if (isRepeated) reader.perhaps(() => reader.assign(id, value, variables));
        reader.bind(id, value, variables);
      }
      break;
    case 'ExpressionStatement':
      reader.runExpression(node.expression, variables);
      break;
    default:
      if (/^(?:Im|Ex)port.*Declaration$/.test(node.type)) runModuleStatement(reader, node, variables);
      else if (node.type.endsWith('Expression')) reader.runExpression(node, variables);
  }
  return false;
}

function runModuleStatement(reader: Expressions, node: Node, variables: Variables): void {
  const { exports } = reader.module;
  switch (node.type) {
    case 'ImportDeclaration': {
      const loaded = node.importKind === 'type' ? UNKNOWN_VALUE : reader.module.load(node.source.value);
      for (const each of node.specifiers) {
        const key =
          each.type === 'ImportSpecifier' ? reader.keyOf(each.imported, false, variables) : 'default';
        variables.own.set(
          each.local.name,
          each.type === 'ImportNamespaceSpecifier' ? loaded : memberOf(loaded, key),
        );
      }
      return;
    }
    case 'ExportDefaultDeclaration':
      exports.set('default', reader.read(node.declaration, variables));
      return;
    case 'ExportAllDeclaration':
      exports.assign(reader.module.load(node.source.value));
      return;
    case 'ExportNamedDeclaration': {
      const declared = new Variables(variables);
      if (node.declaration) runStatements(reader, [node.declaration], declared);
      for (const [name, value] of declared.own) variables.own.set(name, exports.set(name, value).get(name));
      const from = node.source && reader.module.load(node.source.value);
      for (const each of node.specifiers) {
        const own =
          each.type !== 'ExportSpecifier'
            ? from
            : node.source
              ? memberOf(from, each.local.name)
              : reader.read(each.local, variables);
        exports.set(reader.keyOf(each.exported, false, variables) as string, own);
      }
      return;
    }
  }
}
