import { declareCases } from '../../support/cases-through-attach.js';
import { inEachBrowser } from '../../support/pages.js';

inEachBrowser("the cases beside the browser's own @custom-media", declareCases, {
  browsers: ['firefox'],
  prefs: { 'layout.css.custom-media.enabled': true, 'layout.css.inverted-colors.enabled': true },
});
