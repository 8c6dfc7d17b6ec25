import { type AnalysisCode, SEVERITIES } from './problems.ts';
import type { Location, Problem } from './report.ts';

/** A problem that is about no name, with the usual severity of its code. */
export const problemOf = (
  code: AnalysisCode,
  message: string,
  location: Location | null = null,
): Problem => ({
  code,
  severity: SEVERITIES[code],
  message,
  names: [],
  location,
});
