// side-by-side-frame.js: is registered only while a view is open, so that no other page has to load the link to one.
import { LINK_KEY } from '../messages.ts';
import { SideBySideLink } from './side-by-side-link.ts';

Reflect.set(globalThis, Symbol.for(LINK_KEY), SideBySideLink);
