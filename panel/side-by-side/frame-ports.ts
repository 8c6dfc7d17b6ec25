// Finds the frame that each document speaks from.
import { safeParse } from 'valibot';
import browser from 'webextension-polyfill';
import { FRAME_PORT, type FrameToTab, FrameToTabSchema } from '../../extension/side-by-side.ts';
import type { Frame } from './frame.ts';

/** `hear` gets what the outermost document of a frame says. */
export function listenToFrames(
  frames: () => Frame[],
  hear: (frame: Frame, message: FrameToTab) => void,
): void {
  browser.runtime.onConnect.addListener((port) => {
    const [name, id] = port.name.split(' ');
    if (name !== FRAME_PORT) return;
    let frame: Frame | undefined;
    port.onMessage.addListener((received) => {
      const { success, output: message } = safeParse(FrameToTabSchema, received);
      if (!success) return;
      if (message.type !== 'hello') {
        if (frame?.isOutermost(port)) hear(frame, message);
        return;
      }
      // The index is out of date if a frame has come or gone since.
      if (message.frames !== window.length) return port.postMessage({ type: 'hello-again' });
      frame = frames().find(({ element }) => element.contentWindow === window[message.index]);
      frame?.connect(port, Number(id), message.isNested);
    });
  });
}
