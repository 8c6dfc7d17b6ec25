// A query as a function of yes-or-no questions, such as "is the width below 30em". Unlike a set of states, it keeps
// the terms that it was written with, so that some of them can be replaced by a name.
import type { MediaFeature, QueryNode } from '../query/ast.ts';
import { idOf } from '../states/sets.ts';
import type { StateSpace } from '../states/space.ts';

/** A query whose every leaf asks one question. */
export type Formula =
  | boolean
  | { question: string; yes: boolean; term: QueryNode }
  | { operator: 'and' | 'or'; operands: Formula[] };

export type Answers = ReadonlyMap<string, boolean>;

/** A table of answers doubles with each question, so no name is sought in a query with more. */
export const MAX_QUESTIONS = 10;

export function junction(operator: 'and' | 'or', given: Formula[]): Formula {
  const decisive = operator === 'or';
  if (given.includes(decisive)) return decisive;
  const operands = given.flatMap((each) =>
    typeof each === 'boolean' ? [] : 'operator' in each && each.operator === operator ? each.operands : each,
  );
  return operands.length > 1 ? { operator, operands } : (operands[0] ?? !decisive);
}

/** Two terms ask the same question if they hold in the same states, or in the opposite ones. */
export function formulaOf(query: QueryNode, space: StateSpace, wanted = true): Formula {
  if (query.kind === 'not') return formulaOf(query.operand, space, !wanted);
  const parts = 'operands' in query ? query.operands : query.kind === 'feature' ? boundsOf(query) : null;
  if (parts)
    return junction(
      (query.kind !== 'or') === wanted ? 'and' : 'or',
      parts.map((part) => formulaOf(part, space, wanted)),
    );
  const [yes = false, no = true] =
    space.bounded(() => [space.setOf(query, wanted), space.setOf(query, !wanted)]) ?? [];
  if (typeof yes === 'boolean') return yes;
  const term: QueryNode = wanted ? query : { kind: 'not', text: `not ${query.text}`, operand: query };
  return { question: `${Math.min(yes.id, idOf(no))}`, yes: yes.id < idOf(no), term };
}

/** The two terms that a range with both ends stands for. */
function boundsOf(term: MediaFeature): MediaFeature[] | null {
  if (term.comparisons.length < 2) return null;
  return term.comparisons.map((each) => ({
    ...term,
    text: `(${term.name} ${each.operator} ${each.text})`,
    comparisons: [each],
  }));
}

export function questionsOf(formula: Formula): string[] {
  const asked = (each: Formula): string[] =>
    typeof each === 'boolean' ? [] : 'question' in each ? [each.question] : each.operands.flatMap(asked);
  return [...new Set(asked(formula))].sort();
}

/** What is left of the formula once these questions are answered. */
export function given(formula: Formula, answers: Answers): Formula {
  if (typeof formula === 'boolean') return formula;
  if ('operator' in formula) {
    return junction(
      formula.operator,
      formula.operands.map((operand) => given(operand, answers)),
    );
  }
  const answer = answers.get(formula.question);
  return answer === undefined ? formula : answer === formula.yes;
}

/** Every way to answer the questions. */
export const allAnswers = (questions: string[]): Answers[] =>
  Array.from(
    { length: 2 ** questions.length },
    (_, bits) => new Map(questions.map((question, index) => [question, !!(bits & (1 << index))])),
  );

export const tableOf = (formula: Formula, questions: string[]): string =>
  allAnswers(questions)
    .map((answers) => Number(given(formula, answers)))
    .join('');
