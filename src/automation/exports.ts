// What the entry points for Puppeteer and Playwright both export.

export type { ProblemCode, Severity } from '../report/problems.ts';
export type {
  Breakpoint,
  Cause,
  Definition,
  Environment,
  ExplainedTerm,
  Explanation,
  LayoutProblem,
  Location,
  Problem,
  Query,
  Report,
  State,
  Use,
  Value,
} from '../report/report.ts';
export type { CustomMediaValue } from '../runtime/global.ts';
export type { AttachOptions, AuditOptions, ContextCustomMedia, CustomMedia, StateToEnter } from './api.ts';
export { extensionPath } from './extension-path.ts';
