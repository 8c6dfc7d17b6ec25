// page.js: runs in the page's world wherever the extension is known to be on.
import { DEFAULT_SETTINGS } from '../../src/emulation.ts';
import { guard } from '../../src/runtime/guard.ts';
import { inheritedSettings, startClient } from './client.ts';

guard(() => startClient(inheritedSettings() ?? DEFAULT_SETTINGS));
