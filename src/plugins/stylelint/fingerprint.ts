import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { isPostcssConfig, isScriptConfigOf, TOOLS } from '../../project/config/tools.ts';
import { DISK } from '../../project/hosts/disk.ts';
import { readIfThere } from '../../project/hosts/host.ts';
import { walk } from '../../project/walk.ts';
import { isMarkup, isSheet } from '../../source/languages.ts';

const isConfig = (name: string): boolean =>
  name === 'package.json' || isPostcssConfig(name) || TOOLS.some((tool) => isScriptConfigOf(tool, name));

/** Changes with what other files bear on a file's problems: the definitions, the imports and the configs. */
export function fingerprintOf(folder: string): string {
  const hash = createHash('sha256');
  for (const path of walk(DISK, folder, {
    wants: (name) => isSheet(name) || isMarkup(name) || isConfig(name),
  })) {
    const text = readIfThere(DISK, path) ?? '';
    const parts = isConfig(basename(path))
      ? [text]
      : text.match(/@(?:custom-media|import|use|forward)\b[^;]*/g);
    if (parts) hash.update(JSON.stringify([path, parts]));
  }
  return hash.digest('hex');
}
