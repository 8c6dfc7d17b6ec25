// Works out the values in a script from its syntax tree. Literals, constants, the script's own functions and a few
// built-ins are followed, and all else is unknown. Where a condition is unknown, both branches count.

import type { Function as FunctionNode, Node } from '@babel/types';
import type { Location } from '../../report/report.ts';
import { call, memberOf } from './built-ins.ts';
import type { ConfigFunction, ConfigValue } from './values.ts';
import { ConfigObject, either, isKnown, PackageValue, UNKNOWN_VALUE } from './values.ts';

export interface ModuleContext {
  /** `import` and `require`. */
  load(specifier: string): ConfigValue;
  locate(node: Node): Location;
  /** Counts work, and throws once there has been too much. */
  spend(steps: number): void;
  /** What `export` adds to. */
  exports: ConfigObject;
}

export class Variables {
  readonly own = new Map<string, ConfigValue>();

  constructor(readonly parent: Variables | null = null) {}

  holderOf(name: string): Variables | undefined {
    return this.own.has(name) ? this : this.parent?.holderOf(name);
  }
}

/** What the function that is being followed may return. */
interface Returns {
  values: ConfigValue[];
}

const isPrimitive = (value: ConfigValue): value is string | number =>
  typeof value === 'string' || typeof value === 'number';

export class ScriptReader {
  constructor(readonly module: ModuleContext) {}

  /** Returns whether the statements surely end their function. */
  run(statements: Node[], variables: Variables, returns: Returns = { values: [] }): boolean {
    for (const node of statements)
      if (node.type === 'FunctionDeclaration' && node.id)
        variables.own.set(node.id.name, this.#closure(node, variables));
    return statements.some((node) => this.#statement(node, variables, returns));
  }

  #statement(node: Node, variables: Variables, returns: Returns): boolean {
    const inner = (body: Node | null | undefined): boolean =>
      !!body && this.run([body], new Variables(variables), returns);
    const { exports } = this.module;
    switch (node.type) {
      case 'BlockStatement':
        return this.run(node.body, new Variables(variables), returns);
      case 'ReturnStatement':
        returns.values.push(this.read(node.argument, variables));
        return true;
      case 'IfStatement': {
        const test = this.read(node.test, variables);
        if (isKnown(test)) return inner(test ? node.consequent : node.alternate);
        return [inner(node.consequent), inner(node.alternate)].every(Boolean);
      }
      case 'TryStatement':
        return inner(node.block);
      case 'ForOfStatement':
      case 'ForInStatement': {
        const all = this.read(node.right, variables);
        const items = node.type === 'ForInStatement' && all instanceof ConfigObject ? [...all.keys()] : all;
        for (const item of Array.isArray(items) ? [...items] : ([UNKNOWN_VALUE] as const)) {
          const loop = new Variables(variables);
          this.#bind(
            node.left.type === 'VariableDeclaration' ? node.left.declarations[0]?.id : node.left,
            item,
            loop,
          );
          this.run([node.body], loop, returns);
        }
        return false;
      }
      case 'VariableDeclaration':
        for (const { id, init } of node.declarations) this.#bind(id, this.read(init, variables), variables);
        return false;
      case 'ImportDeclaration': {
        const loaded = node.importKind === 'type' ? UNKNOWN_VALUE : this.module.load(node.source.value);
        for (const each of node.specifiers) {
          const key =
            each.type === 'ImportSpecifier' ? this.#keyOf(each.imported, false, variables) : 'default';
          variables.own.set(
            each.local.name,
            each.type === 'ImportNamespaceSpecifier' ? loaded : memberOf(loaded, key),
          );
        }
        return false;
      }
      case 'ExportDefaultDeclaration':
        exports.set('default', this.read(node.declaration, variables));
        return false;
      case 'ExportAllDeclaration':
        exports.assign(this.module.load(node.source.value));
        return false;
      case 'ExportNamedDeclaration': {
        const declared = new Variables(variables);
        if (node.declaration) this.run([node.declaration], declared);
        for (const [name, value] of declared.own) variables.own.set(name, exports.set(name, value).get(name));
        const from = node.source && this.module.load(node.source.value);
        for (const each of node.specifiers) {
          const own =
            each.type !== 'ExportSpecifier'
              ? from
              : node.source
                ? memberOf(from, each.local.name)
                : this.read(each.local, variables);
          exports.set(this.#keyOf(each.exported, false, variables) as string, own);
        }
        return false;
      }
      case 'ExpressionStatement':
        this.read(node.expression, variables);
    }
    return false;
  }

  read(node: Node | null | undefined, variables: Variables): ConfigValue {
    if (!node) return undefined;
    this.module.spend(1);
    const of = (inner: Node | null | undefined): ConfigValue => this.read(inner, variables);
    switch (node.type) {
      case 'StringLiteral':
      case 'NumericLiteral':
      case 'BooleanLiteral':
        return node.value;
      case 'NullLiteral':
        return null;
      case 'Identifier': {
        // A global such as `defineNuxtConfig` is as good as an import.
        const holder = variables.holderOf(node.name);
        return holder ? holder.own.get(node.name) : new PackageValue(node.name);
      }
      case 'MetaProperty':
        return variables.holderOf('import.meta')?.own.get('import.meta');
      case 'TemplateLiteral':
        return this.#joined(
          node.quasis.flatMap(({ value }, index) => [
            value.cooked,
            node.expressions[index] ? of(node.expressions[index]) : '',
          ]),
        );
      case 'ArrayExpression':
        return this.#list(node.elements, variables);
      case 'ObjectExpression': {
        const object = new ConfigObject();
        for (const property of node.properties) {
          if (property.type === 'SpreadElement') object.assign(of(property.argument));
          else
            this.#set(
              object,
              this.#keyOf(property.key, property.computed, variables),
              of(property.type === 'ObjectMethod' ? property : property.value),
              property,
            );
        }
        this.module.spend(object.size);
        return object;
      }
      case 'ArrowFunctionExpression':
      case 'FunctionExpression':
      case 'FunctionDeclaration':
      case 'ObjectMethod':
        return this.#closure(node, variables);
      case 'MemberExpression':
      case 'OptionalMemberExpression':
        return memberOf(of(node.object), this.#keyOf(node.property, node.computed, variables));
      case 'Import':
        return (specifier) => (typeof specifier === 'string' ? this.module.load(specifier) : UNKNOWN_VALUE);
      case 'CallExpression':
      case 'OptionalCallExpression':
      case 'NewExpression': {
        const result = call(of(node.callee), this.#list(node.arguments, variables));
        if (Array.isArray(result) || typeof result === 'string') this.module.spend(result.length);
        return result;
      }
      case 'ConditionalExpression': {
        const test = of(node.test);
        return isKnown(test)
          ? of(test ? node.consequent : node.alternate)
          : either(of(node.consequent), of(node.alternate));
      }
      case 'LogicalExpression': {
        const left = of(node.left);
        if (!isKnown(left))
          return node.operator === '&&'
            ? either(of(node.right), UNKNOWN_VALUE)
            : either(left, of(node.right));
        return (node.operator === '??' ? left == null : !left === (node.operator === '||'))
          ? of(node.right)
          : left;
      }
      case 'UnaryExpression': {
        const operand = of(node.argument);
        return node.operator === '!' && isKnown(operand) ? !operand : UNKNOWN_VALUE;
      }
      case 'BinaryExpression': {
        const [left, right] = [of(node.left), of(node.right)];
        if (!isPrimitive(left) || !isPrimitive(right)) return UNKNOWN_VALUE;
        if (/^[=!]==?$/.test(node.operator)) return (left === right) === node.operator.startsWith('=');
        if (typeof left === 'string' || typeof right === 'string')
          return node.operator === '+' ? this.#joined([left, right]) : UNKNOWN_VALUE;
        const results: Record<string, number> = {
          '+': left + right,
          '-': left - right,
          '*': left * right,
          '/': left / right,
        };
        return results[node.operator] ?? UNKNOWN_VALUE;
      }
      case 'AssignmentExpression':
        return this.#assign(node.left, node.operator === '=' ? of(node.right) : UNKNOWN_VALUE, variables);
      case 'AwaitExpression':
        return of(node.argument);
      case 'SequenceExpression':
        return node.expressions.map(of).at(-1);
      case 'TSAsExpression':
      case 'TSSatisfiesExpression':
      case 'TSNonNullExpression':
      case 'TSTypeAssertion':
        return of(node.expression);
    }
    return UNKNOWN_VALUE;
  }

  #joined(parts: ConfigValue[]): ConfigValue {
    const text = parts.every(isPrimitive) ? parts.join('') : null;
    this.module.spend(text?.length ?? 0);
    return text ?? UNKNOWN_VALUE;
  }

  #list(nodes: (Node | null)[], variables: Variables): ConfigValue[] {
    const list = nodes.flatMap((node): ConfigValue[] => {
      if (node?.type !== 'SpreadElement') return [this.read(node, variables)];
      const spread = this.read(node.argument, variables);
      return Array.isArray(spread) ? spread : [UNKNOWN_VALUE];
    });
    this.module.spend(list.length);
    return list;
  }

  #keyOf(node: Node, computed: boolean, variables: Variables): ConfigValue {
    return node.type === 'Identifier' && !computed ? node.name : this.read(node, variables);
  }

  #set(object: ConfigObject, key: ConfigValue, value: ConfigValue, node: Node): void {
    if (!isPrimitive(key)) object.assign(UNKNOWN_VALUE);
    else object.set(`${key}`, value).locations.set(`${key}`, this.module.locate(node));
  }

  #closure({ params, body }: FunctionNode, outer: Variables): ConfigFunction {
    return (...args) => {
      const variables = new Variables(outer);
      this.#bindAll(params, args, variables);
      if (body.type !== 'BlockStatement') return this.read(body, variables);
      const returns: Returns = { values: [] };
      this.run(body.body, variables, returns);
      return returns.values.reduce((a, b) => either(a, b), undefined);
    };
  }

  #bindAll(patterns: (Node | null)[], values: ConfigValue, variables: Variables): void {
    for (const [index, pattern] of patterns.entries()) {
      if (pattern?.type !== 'RestElement') this.#bind(pattern, memberOf(values, index), variables);
      else
        this.#bind(pattern.argument, Array.isArray(values) ? values.slice(index) : UNKNOWN_VALUE, variables);
    }
  }

  #bind(pattern: Node | null | undefined, value: ConfigValue, variables: Variables): void {
    if (pattern?.type === 'Identifier') variables.own.set(pattern.name, value);
    else if (pattern?.type === 'ArrayPattern') this.#bindAll(pattern.elements, value, variables);
    else if (pattern?.type === 'AssignmentPattern')
      this.#bind(pattern.left, value === undefined ? this.read(pattern.right, variables) : value, variables);
    else if (pattern?.type === 'ObjectPattern') {
      for (const property of pattern.properties) {
        if (property.type === 'RestElement') this.#bind(property.argument, value, variables);
        else
          this.#bind(
            property.value,
            memberOf(value, this.#keyOf(property.key, property.computed, variables)),
            variables,
          );
      }
    }
  }

  #assign(target: Node, value: ConfigValue, variables: Variables): ConfigValue {
    if (target.type === 'Identifier') variables.holderOf(target.name)?.own.set(target.name, value);
    else if (target.type === 'MemberExpression') {
      const object = this.read(target.object, variables);
      if (object instanceof ConfigObject)
        this.#set(object, this.#keyOf(target.property, target.computed, variables), value, target);
    }
    return value;
  }
}
