import { withExtension } from '../../support/panel.js';
import { testRestoring, throughPanel } from '../../support/restoring.js';

withExtension('emulation through the panel', (context) => testRestoring(throughPanel(context)));
