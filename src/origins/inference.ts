// Works out, from definitions alone, which names a compiled query may have been written with.

import { compilerOf } from '../analysis/compiled/compiler.ts';
import type { BuiltDefinition } from '../analysis/facts.ts';
import { addTo } from '../collections/maps.ts';
import type { QueryList, QueryNode } from '../query/ast.ts';
import { listOf, parseQueryList } from '../query/parse.ts';
import { toQuery } from '../resolve/condition.ts';
import { StateSpace } from '../states/space.ts';
import type { Answers, Formula } from './formula.ts';
import { allAnswers, formulaOf, given, junction, MAX_QUESTIONS, questionsOf, tableOf } from './formula.ts';

/** One meaning, with all the names that have it. */
interface Pattern {
  names: string[];
  formula: Formula;
  questions: string[];
}

interface Match {
  pattern: Pattern;
  /** What is left of the query while the name is true, and while it is false. */
  ifTrue: Formula;
  ifFalse: Formula;
}

export class Inference {
  readonly #space = new StateSpace();
  /** By their first question. */
  readonly #patterns = new Map<string, Pattern[]>();
  readonly #synonyms = new Map<string, string[]>();
  readonly #known = new Map<string, QueryList[]>();

  constructor(inForce: ReadonlyMap<string, BuiltDefinition>) {
    // Nothing is folded: what this browser lacks is in the compiled query all the same.
    const compiler = compilerOf(inForce, { knows: () => true, feature: () => null, pin: () => false }, {});
    const byKey = new Map<unknown, Pattern>();
    for (const name of inForce.keys()) {
      const { root } = parseQueryList(toQuery(compiler.meaningOf({ name, scriptOnly: false }).isTrue));
      const formula = formulaOf(root, this.#space);
      const questions = questionsOf(formula);
      const [first] = questions;
      if (first === undefined || questions.length > MAX_QUESTIONS) continue;
      const key = this.#space.matching(root) ?? name;
      const pattern = byKey.get(key) ?? { names: [], formula, questions };
      if (!byKey.has(key)) addTo(this.#patterns, first, pattern);
      byKey.set(key, pattern);
      pattern.names.push(name);
      this.#synonyms.set(name, pattern.names);
    }
  }

  /** Whether rules with these queries, one inside the other, can never apply. */
  isDead(lists: QueryList[]): boolean {
    return this.#formulaOf(lists) === false;
  }

  /** All the queries as one with names in it, once for each name that shares a meaning. Empty if none is found. */
  readingsOf(lists: QueryList[]): QueryList[] {
    const text = lists.map((list) => list.text).join('{');
    const known = this.#known.get(text);
    if (known) return known;
    const formula = this.#named(this.#formulaOf(lists));
    const found = questionsOf(formula).filter((question) => this.#synonyms.has(question));
    const ways = Math.max(0, ...found.map((name) => this.#synonyms.get(name)?.length ?? 0));
    const checks = Array.from({ length: ways }, (_, way) => {
      const query = toTree(formula, (name) => this.#synonyms.get(name)?.[way] ?? name, true);
      return listOf(query.text, query);
    });
    this.#known.set(text, checks);
    return checks;
  }

  #formulaOf(lists: QueryList[]): Formula {
    return junction(
      'and',
      lists.map(({ root }) => formulaOf(root, this.#space)),
    );
  }

  /** Puts in the names that cover most first. A name as it is goes before the negation of another. */
  #named(whole: Formula): Formula {
    let formula = whole;
    for (;;) {
      const asked = questionsOf(formula);
      if (asked.length > MAX_QUESTIONS) return formula;
      const weight = ({ pattern, ifTrue, ifFalse }: Match): number =>
        2 * pattern.questions.length + Number(ifTrue !== false && ifFalse !== true);
      const [best] = asked
        .flatMap((question) => this.#patterns.get(question) ?? [])
        .flatMap((pattern) => matchOf(pattern, formula, asked) ?? [])
        .sort((a, b) => weight(b) - weight(a));
      if (!best) return formula;
      const { pattern, ifTrue, ifFalse } = best;
      const { root } = parseQueryList('(--name)');
      const name = (yes: boolean): Formula => ({ question: pattern.names[0] as string, yes, term: root });
      const branch = (yes: boolean, rest: Formula, other: Formula): Formula =>
        other === true ? rest : junction('and', [name(yes), rest]);
      formula = junction(
        'or',
        ifFalse === true
          ? [branch(false, ifFalse, ifTrue), branch(true, ifTrue, ifFalse)]
          : [branch(true, ifTrue, ifFalse), branch(false, ifFalse, ifTrue)],
      );
    }
  }
}

/** A name is a term of a query if its questions bear on the query only through the name's own answer. */
function matchOf(pattern: Pattern, formula: Formula, asked: string[]): Match | null {
  if (!pattern.questions.every((question) => asked.includes(question))) return null;
  const others = asked.filter((question) => !pattern.questions.includes(question));
  const sides = new Map<Formula, { answers: Answers; table: string }>();
  for (const answers of allAnswers(pattern.questions)) {
    const side = given(pattern.formula, answers);
    const table = tableOf(given(formula, answers), others);
    if ((sides.get(side)?.table ?? table) !== table) return null;
    sides.set(side, { answers, table });
  }
  const [yes, no] = [sides.get(true), sides.get(false)];
  if (!yes || !no || yes.table === no.table) return null;
  return { pattern, ifTrue: given(formula, yes.answers), ifFalse: given(formula, no.answers) };
}

/** The formula as a query, with a text that reads as an author would have written it. */
function toTree(formula: Formula, rename: (name: string) => string, isWhole: boolean): QueryNode {
  if (typeof formula === 'boolean') return parseQueryList(formula ? 'all' : 'not all').root;
  if ('question' in formula) {
    if (!formula.question.startsWith('--')) return formula.term;
    const name = rename(formula.question);
    const text = `(${name})`;
    const operand: QueryNode = {
      kind: 'feature',
      text,
      name,
      scriptOnly: false,
      context: 'boolean',
      comparisons: [],
    };
    return formula.yes ? operand : { kind: 'not', text: `not ${text}`, operand };
  }
  const { operator: kind } = formula;
  const isList = isWhole && kind === 'or';
  const operands = formula.operands
    .map((operand) => toTree(operand, rename, false))
    .sort((a, b) => Number(b.kind === 'type') - Number(a.kind === 'type'));
  const texts = operands.map((each) =>
    isList || each.kind === 'feature' || each.kind === 'type' ? each.text : `(${each.text})`,
  );
  return { kind, operands, text: texts.join(isList ? ', ' : ` ${kind} `) };
}
