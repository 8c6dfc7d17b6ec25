import { declareCases } from '../../support/cases-through-attach.js';
import { inEachBrowser } from '../../support/pages.js';

inEachBrowser('the cases through attach', declareCases);
