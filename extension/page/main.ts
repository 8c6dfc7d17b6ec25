// page.js: runs in the page's world wherever the extension is known to be on.
import { DEFAULT_SETTINGS } from '../../src/features/emulation.ts';
import { guard } from '../../src/runtime/guard.ts';
import { CHILD_FRAME, line } from '../channel.ts';
import { inheritedSettings, startClient } from './client.ts';

/** Runs this whole script again, with another window's globals. The build supplies it. */
declare const runIn: (window: Window) => void;

guard(() => startClient(inheritedSettings() ?? DEFAULT_SETTINGS));

line.addEventListener(CHILD_FRAME, (event) =>
  guard(() => {
    const child = ((event as FocusEvent).relatedTarget as Document).defaultView;
    if (!child || child === window || child.parent !== window) return;
    event.preventDefault();
    if (!child.matchMedia('(scripting: none)').matches) runIn(child);
  }),
);
