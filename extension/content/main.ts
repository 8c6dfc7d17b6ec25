// content.js: runs wherever the extension is known to be on.
import { bridgeOfFrame } from './bridge.ts';

bridgeOfFrame().start();
