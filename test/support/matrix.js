// The matrix is every test in every browser, driver and toolchain. A run leaves out the cells that only repeat another,
// unless FULL_MATRIX is set, as it is by npm run test:matrix.
import assert from 'node:assert/strict';

export const FULL_MATRIX = process.env.FULL_MATRIX === '1';

/** For variants of a test that another variant stands for. */
export const inFullMatrix = (variants) => (FULL_MATRIX ? variants : []);

/** For cases that another suite runs in full. */
export const sampleOf = (cases, step) => cases.filter((_, index) => FULL_MATRIX || index % step === 0);

let smoke = null;

export function isInMatrix(testName) {
  if (!smoke) return true;
  const matches = smoke.pattern.test(testName);
  smoke.hasMatched ||= matches;
  return matches;
}

/** With a pattern, declares only the tests whose names match it. That is for a suite that another runs in full. */
export function declareSmokeTests(pattern, declare) {
  if (FULL_MATRIX || !pattern) return declare();
  smoke = { pattern, hasMatched: false };
  try {
    declare();
    assert.ok(smoke.hasMatched, `No test's name matches ${pattern}.`);
  } finally {
    smoke = null;
  }
}
