// Answers for source files, from the specifications alone.

import { parseQueryList } from '../query/parse.ts';
import { needsBuild } from '../source/build-syntax.ts';
import { testOf } from '../states/terms.ts';
import type { QueryTester } from './facts.ts';

/** It has a vendor's prefix, or tests one of the features that only Chrome has, for installed apps. */
export const isVendorTerm = (text: string): boolean =>
  /(?:[(\s]|min-|max-)-(?:webkit|moz|ms|o|apple)-|\(\s*(?:display-state|resizable)\s*[:)]/i.test(text);

export const WITHOUT_BROWSER: QueryTester = {
  matches: (query) => (query === 'all' || query === 'not all' ? query === 'all' : null),
  knows(term) {
    const { root } = parseQueryList(term);
    // A term that the build has yet to finish may turn out to be anything.
    return isVendorTerm(term) || (root.kind === 'feature' && !!testOf(root)) || needsBuild(term);
  },
};
