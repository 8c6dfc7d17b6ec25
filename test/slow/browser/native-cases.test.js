import { CASES } from '../../support/cases.js';
import { declareCases } from '../../support/cases-through-attach.js';
import { sampleOf } from '../../support/matrix.js';
import { inEachBrowser } from '../../support/pages.js';

inEachBrowser(
  "the cases beside the browser's own @custom-media",
  (context) => declareCases(context, sampleOf(CASES, 3)),
  {
    browsers: ['firefox'],
    prefs: { 'layout.css.custom-media.enabled': true, 'layout.css.inverted-colors.enabled': true },
  },
);
