// Works out the values in a script from its syntax tree. Literals, constants, the script's own functions and a few
// built-ins are followed, and all else is unknown. Where a condition is unknown, both branches count, and what either
// assigns is one more value that the variable may have.

import type {
  CallExpression,
  Function as FunctionNode,
  NewExpression,
  Node,
  OptionalCallExpression,
} from '@babel/types';
import { nodesIn } from '../../source/scripts/parse.ts';
import { call, memberOf, ofStrings, spreadOf } from './built-ins.ts';
import { type Expressions, type ModuleContext, runStatements } from './statements.ts';
import type { ConfigFunction, ConfigValue } from './values.ts';
import { asOpen, ConfigObject, choicesOf, either, isKnown, mayHaveChanged, UNKNOWN_VALUE } from './values.ts';
import { Variables } from './variables.ts';

/** How many unknown conditions deep a function may call itself. */
const MAX_RECURSION = 3;

const isPrimitive = (value: ConfigValue): value is string | number =>
  typeof value === 'string' || typeof value === 'number';

export class ScriptReader implements Expressions {
  constructor(readonly module: ModuleContext) {}

  perhaps<Result>(work: () => Result): Result {
    this.module.conditions.unknown++;
    try {
      return work();
    } finally {
      this.module.conditions.unknown--;
    }
  }

  /** A call whose result is dropped is made for what it does to its arguments. */
  runExpression(node: Node, variables: Variables): void {
    const inner = node.type === 'AwaitExpression' ? node.argument : node;
    if (inner.type === 'CallExpression' || inner.type === 'OptionalCallExpression')
      this.#call(inner, variables, true);
    else if (inner.type !== 'LogicalExpression') this.read(inner, variables);
    else {
      this.read(inner.left, variables);
      this.perhaps(() => this.runExpression(inner.right, variables));
    }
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
        const holder = variables.holderOf(node.name);
        return holder ? holder.own.get(node.name) : UNKNOWN_VALUE;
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
          else {
            const key = this.keyOf(property.key, property.computed, variables);
            this.#set(
              object,
              key,
              of(property.type === 'ObjectMethod' ? property : property.value),
              property,
            );
          }
        }
        this.module.spend(object.size);
        return object;
      }
      case 'ArrowFunctionExpression':
      case 'FunctionExpression':
      case 'FunctionDeclaration':
      case 'ObjectMethod':
        return this.closure(node, variables);
      case 'MemberExpression':
      case 'OptionalMemberExpression':
        return memberOf(of(node.object), this.keyOf(node.property, node.computed, variables));
      case 'Import':
        return (specifier) => (typeof specifier === 'string' ? this.module.load(specifier) : UNKNOWN_VALUE);
      case 'CallExpression':
      case 'OptionalCallExpression':
      case 'NewExpression':
        return this.#call(node, variables, false);
      case 'ConditionalExpression': {
        const test = of(node.test);
        if (isKnown(test)) return of(test ? node.consequent : node.alternate);
        return this.perhaps(() => either(of(node.consequent), of(node.alternate)));
      }
      case 'LogicalExpression': {
        const left = of(node.left);
        const isEnough = node.operator === '??' ? left != null : !left === (node.operator === '&&');
        if (isKnown(left)) return isEnough ? left : of(node.right);
        return either(
          node.operator === '&&' ? false : left,
          this.perhaps(() => of(node.right)),
        );
      }
      case 'UpdateExpression':
        return this.assign(node.argument, UNKNOWN_VALUE, variables);
      case 'UnaryExpression': {
        const operand = of(node.argument);
        return node.operator === '!' && isKnown(operand) ? !operand : UNKNOWN_VALUE;
      }
      case 'BinaryExpression': {
        const [left, right] = [of(node.left), of(node.right)];
        if (node.operator === '+' && [left, right].some((each) => typeof each === 'string'))
          return this.#joined([left, right]);
        if (!isPrimitive(left) || !isPrimitive(right)) return UNKNOWN_VALUE;
        if (/^[=!]==?$/.test(node.operator)) return (left === right) === node.operator.startsWith('=');
        if (typeof left === 'string' || typeof right === 'string') return UNKNOWN_VALUE;
        const results: Record<string, number> = {
          '+': left + right,
          '-': left - right,
          '*': left * right,
          '/': left / right,
        };
        return results[node.operator] ?? UNKNOWN_VALUE;
      }
      case 'AssignmentExpression':
        return this.assign(
          node.left,
          node.operator === '=' ? of(node.right) : either(of(node.left), of(node.right), UNKNOWN_VALUE),
          variables,
        );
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

  #call(
    { callee, arguments: given }: CallExpression | OptionalCallExpression | NewExpression,
    variables: Variables,
    isForEffect: boolean,
  ): ConfigValue {
    const called = this.read(callee, variables);
    const args = this.#list(given, variables);
    for (const arg of choicesOf(called).every(isKnown) ? [] : args) {
      if (typeof arg === 'function') this.perhaps(() => arg(UNKNOWN_VALUE, UNKNOWN_VALUE));
      // An object for a call whose result is used is taken for options, which a plugin only reads.
      else if (isForEffect || Array.isArray(arg)) mayHaveChanged(arg);
    }
    // A method of a list calls back for items that may not be there.
    const isSure = typeof called === 'function' && callee.type === 'Identifier';
    const result = isSure ? called(...args) : this.perhaps(() => call(called, args));
    if (Array.isArray(result) || typeof result === 'string') this.module.spend(result.length);
    return result;
  }

  #joined(parts: ConfigValue[]): ConfigValue {
    const text = ofStrings((...all) => all.join(''))(
      ...parts.map((part) => (isPrimitive(part) ? `${part}` : part)),
    );
    this.module.spend(typeof text === 'string' ? text.length : 0);
    return text;
  }

  #list(nodes: (Node | null)[], variables: Variables): ConfigValue[] {
    const list = nodes.flatMap((node) =>
      node?.type === 'SpreadElement'
        ? spreadOf(this.read(node.argument, variables))
        : [this.read(node, variables)],
    );
    if (nodes.some((node) => node?.type === 'SpreadElement')) asOpen(list);
    this.module.spend(list.length);
    return list;
  }

  keyOf(node: Node, computed: boolean, variables: Variables): ConfigValue {
    return node.type === 'Identifier' && !computed ? node.name : this.read(node, variables);
  }

  #set(object: ConfigObject, key: ConfigValue, value: ConfigValue, node: Node): void {
    if (!isPrimitive(key)) object.assign(UNKNOWN_VALUE);
    else object.set(`${key}`, value).locations.set(`${key}`, this.module.locate(node));
  }

  closure({ params, body }: FunctionNode, outer: Variables): ConfigFunction {
    /** The unknown conditions around its outermost call that is under way. */
    let entered: number | null = null;
    return (...args) => {
      const { unknown } = this.module.conditions;
      const before = entered;
      // It calls itself under a condition that would never be decided.
      if (before !== null && unknown > before + MAX_RECURSION) {
        mayHaveChanged(args);
        return UNKNOWN_VALUE;
      }
      const variables = new Variables(outer);
      this.#bindAll(params, args, variables);
      entered ??= unknown;
      try {
        if (body.type !== 'BlockStatement') return this.read(body, variables);
        const returned: ConfigValue[] = [];
        if (!runStatements(this, body.body, variables, returned)) returned.push(undefined);
        return either(...returned);
      } finally {
        entered = before;
      }
    };
  }

  #bindAll(patterns: (Node | null)[], values: ConfigValue, variables: Variables): void {
    for (const [index, pattern] of patterns.entries()) {
      if (pattern?.type !== 'RestElement') this.bind(pattern, memberOf(values, index), variables);
      else
        this.bind(pattern.argument, Array.isArray(values) ? values.slice(index) : UNKNOWN_VALUE, variables);
    }
  }

  bind(pattern: Node | null | undefined, value: ConfigValue, variables: Variables): void {
    if (pattern?.type === 'Identifier') variables.own.set(pattern.name, value);
    else if (pattern?.type === 'ArrayPattern') this.#bindAll(pattern.elements, value, variables);
    else if (pattern?.type === 'AssignmentPattern')
      this.bind(pattern.left, value === undefined ? this.read(pattern.right, variables) : value, variables);
    else if (pattern?.type === 'ObjectPattern') {
      for (const property of pattern.properties) {
        if (property.type === 'RestElement') this.bind(property.argument, value, variables);
        else
          this.bind(
            property.value,
            memberOf(value, this.keyOf(property.key, property.computed, variables)),
            variables,
          );
      }
    }
  }

  assign(target: Node, value: ConfigValue, variables: Variables): ConfigValue {
    const isSure = !this.module.conditions.unknown;
    if (target.type === 'Identifier') {
      const { own } = variables.holderOf(target.name) ?? {};
      own?.set(target.name, isSure ? value : either(own.get(target.name), value));
    } else if (target.type === 'MemberExpression') {
      const objects = choicesOf(this.read(target.object, variables));
      const key = this.keyOf(target.property, target.computed, variables);
      for (const object of objects) {
        if (!(object instanceof ConfigObject)) mayHaveChanged(object);
        else {
          const stays = !isSure || objects.length > 1;
          this.#set(object, key, stays ? either(object.get(`${key}`), value) : value, target);
        }
      }
    } else
      for (const node of nodesIn(target))
        if (node !== target && /^(?:Identifier|MemberExpression)$/.test(node.type))
          this.assign(node, UNKNOWN_VALUE, variables);
    return value;
  }
}
