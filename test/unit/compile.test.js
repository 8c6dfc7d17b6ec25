import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseQueryList } from '../../src/query/parse.ts';
import { toQuery } from '../../src/resolve/condition.ts';
import { queryLists, runs } from '../support/random.js';
import { matches, resolverOf } from '../support/resolving.js';

const NAMES = ['--a', '--b', '--c', '--d', '--e'];
const FEATURES = ['(color)', '(hover)', '(grid)'];
const lists = queryLists([...NAMES.map((name) => `(${name})`), ...FEATURES, ...FEATURES, '(unknown)']);
const worlds = fc
  .tuple(fc.constantFrom('screen', 'print'), fc.subarray(FEATURES))
  .map((parts) => parts.flat());
const definitions = fc.array(
  fc.record({
    name: fc.constantFrom(...NAMES),
    // Lists that may read any name nearly always close a loop, so most read only one.
    list: fc.oneof(lists, ...NAMES.map((name) => queryLists([`(${name})`, ...FEATURES, '(unknown)']))),
    condition: fc.option(queryLists(FEATURES), { freq: 2 }),
  }),
  { maxLength: 7 },
);

const cssOf = (all) =>
  all
    .map(({ name, list, condition }) => {
      const rule = `@custom-media ${name} ${list.text};`;
      return condition ? `@media ${condition.text} { ${rule} }` : rule;
    })
    .join('\n');

/** The plain reading: the last definition whose condition holds wins, and a name that reaches itself is unknown. */
function interpret(list, all, holding, values = new Map()) {
  const winner = (name) =>
    values.has(name)
      ? null
      : all.findLast((each) => each.name === name && (each.condition?.valueIn(read) ?? true));
  const reachesItself = (name) => {
    const reached = new Set(winner(name).list.names);
    for (const each of reached) for (const next of winner(each)?.list.names ?? []) reached.add(next);
    return reached.has(name);
  };
  function read(term) {
    const [name] = term.match(/--\w+/) ?? [];
    if (!name) return term === '(unknown)' ? null : term === 'all' || holding.includes(term);
    if (values.has(name)) return values.get(name);
    return !winner(name) || reachesItself(name) ? null : winner(name).list.valueIn(read) === true;
  }
  return list.valueIn(read) === true;
}

const compiled = (resolver, list) => toQuery(resolver.compile(parseQueryList(list.text)));

test('a compiled query agrees with a three-valued interpreter, in every environment unless it is pinned', () => {
  const property = fc.property(definitions, lists, worlds, worlds, (all, list, holding, later) => {
    const { resolver, pinned } = resolverOf(cssOf(all), { holding });
    const query = compiled(resolver, list);
    assert.equal(matches(query, holding), interpret(list, all, holding), query);
    if (pinned.every((each) => matches(each, later) === matches(each, holding))) {
      assert.equal(matches(query, later), interpret(list, all, later), query);
    }
  });
  fc.assert(property, runs(2000));
});

test('after any script values have come and gone, a resolver agrees with the interpreter', () => {
  const changes = fc.array(fc.tuple(fc.constantFrom(...NAMES), fc.option(fc.boolean(), { freq: 2 })), {
    maxLength: 8,
  });
  const property = fc.property(definitions, lists, worlds, changes, (all, list, holding, steps) => {
    const values = new Map();
    const { resolver } = resolverOf(cssOf(all), { holding, values });
    let query = compiled(resolver, list);
    for (const [name, value] of steps) {
      if (value === null) values.delete(name);
      else values.set(name, value);
      // As in the page, a query is compiled again only if it reads something stale.
      const stale = resolver.invalidate([name]);
      if (list.names.some((each) => stale.has(each))) query = compiled(resolver, list);
      assert.equal(matches(query, holding), interpret(list, all, holding, values));
    }
  });
  fc.assert(property, runs(1000));
});
