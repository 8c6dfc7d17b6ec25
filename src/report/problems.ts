// The problems that a report can hold. docs/problems.md describes each code.

export const SEVERITIES = {
  cycle: 'error',
  undefined: 'error',
  'invalid-definition': 'error',
  'invalid-query': 'error',
  misplaced: 'error',
  'not-boolean': 'error',
  'missing-parentheses': 'error',
  'var-in-query': 'error',
  'out-of-scope': 'error',
  'missing-import': 'warning',
  uncompiled: 'warning',
  'unknown-feature': 'warning',
  'unsupported-place': 'warning',
  'order-dependent': 'warning',
  'unreadable-sheet': 'warning',
  'unreadable-source-map': 'warning',
  'unreadable-marks': 'warning',
  unforceable: 'warning',
  limit: 'warning',
  'evaluator-error': 'warning',
  redirected: 'warning',
  overflow: 'warning',
  clipped: 'warning',
  overlap: 'warning',
  protrusion: 'warning',
  'small-range': 'warning',
  invisible: 'warning',
  'missing-viewport': 'info',
  'lost-navigation': 'info',
  'never-wins': 'info',
  'needs-evaluator': 'info',
  'unsupported-feature': 'info',
  'breakpoint-gap': 'info',
  'breakpoint-overlap': 'info',
  'never-matches': 'info',
  'not-emulated': 'info',
  'unreachable-frame': 'info',
  overridden: 'info',
  unused: 'info',
} as const;

export type AnalysisCode = keyof typeof SEVERITIES;

/** The command adds `emulate`, for a problem with its own `--emulate`. */
export type ProblemCode = AnalysisCode | 'emulate';

export type Severity = (typeof SEVERITIES)[AnalysisCode];

/** A rule with one of these problems never applies, with or without a compiler. */
const DEAD_RULE_CODES: ProblemCode[] = [
  'undefined',
  'cycle',
  'out-of-scope',
  'missing-parentheses',
  'not-boolean',
];

export const meansDeadRule = (code: ProblemCode): boolean => DEAD_RULE_CODES.includes(code);
