import { DISK } from '../../disk/disk.ts';
import { readTokenFiles } from '../../source/project/token-files.ts';
import type { AttachOptions, CustomMedia } from '../api.ts';
import type { Driver } from './driver.ts';
import { Attachment } from './session.ts';

/** Checks the options before the page is touched. The methods that it gives work apart from their object. */
export async function startAttachment(
  connect: () => Driver | Promise<Driver>,
  options: AttachOptions,
): Promise<CustomMedia> {
  const { readCrossOrigin = false, tokens = [] } = options;
  if (typeof readCrossOrigin !== 'boolean' && !Array.isArray(readCrossOrigin)) {
    throw new TypeError('readCrossOrigin must be true, false or an array of URLs.');
  }
  if (!Array.isArray(tokens) || tokens.some((path) => typeof path !== 'string'))
    throw new TypeError("tokens must be an array of paths, such as ['src/tokens.css'].");
  const files = tokens.flatMap((path) => readTokenFiles(DISK, path, process.cwd()));
  const session = new Attachment(await connect(), options, files);
  await session.start();
  return {
    emulate: (values) => session.emulate(values),
    reset: () => session.reset(),
    invertPixels: (on) => session.invertPixels(on),
    ready: () => session.ready(),
    report: () => session.report(),
    explain: (query) => session.explain(query),
    breakpoints: () => session.breakpoints(),
    detach: () => session.detach(),
  };
}
