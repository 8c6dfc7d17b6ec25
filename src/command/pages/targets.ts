import { isUtf8 } from 'node:buffer';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { unescape as unescapeText } from 'node:querystring';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Credentials } from 'puppeteer-core';
import { withoutSecrets } from '../../links/secrets.ts';
import { encodingOf, refuseGarbled } from '../../project/hosts/encoding.ts';
import { causeOfFileError } from '../../project/hosts/file-errors.ts';
import { isSource } from '../../source/languages.ts';
import { CommandError } from '../command-error.ts';
import { isInside, type LocalTarget, leadsInside } from '../local/site.ts';
import { keepOutOfOutput } from '../output/secrets.ts';

/** One page to open. `label` is what the user typed. */
export type Target = { label: string } & (
  | { kind: 'url' | 'sitemap'; url: string; credentials?: Credentials }
  | LocalTarget
);

export interface Targets {
  targets: Target[];
  /** One line for each argument that names nothing to check. */
  failures: string[];
}

/** Any other address is opened first, and read as a sitemap if it turns out to be no page. */
const SITEMAP = /\.(?:xml|txt)(?:\.gz)?$/i;

const TO_LINT = 'To check sources as they are written, use lint';

export function readTargets(args: string[], root: string | undefined): Targets {
  const result: Targets = { targets: [], failures: [] };
  for (const argument of new Set(args)) {
    try {
      const target = readTarget(argument, root);
      const sheets = result.targets.find(({ kind }) => kind === 'sheets');
      if (target.kind === 'sheets' && sheets?.kind === 'sheets') {
        sheets.files.push(...target.files);
        sheets.label += `, ${argument}`;
      } else result.targets.push(target);
    } catch (error) {
      result.failures.push(`${argument}: ${causeOfFileError(error)}.`);
    }
  }
  return result;
}

function readTarget(label: string, root: string | undefined): Target {
  const url = /^(?:[^/@\s]+:[^/@\s]*@)?(?:localhost|127\.0\.0\.1|\[::1\]):\d/.test(label)
    ? `http://${label}`
    : label;
  if (/^https?:/i.test(url)) {
    if (!URL.canParse(url)) throw new CommandError('it is not a valid URL');
    const address = new URL(url);
    const [username = '', password = ''] = [address.username, address.password].map((part) =>
      unescapeText(part),
    );
    if (password.length > 3) keepOutOfOutput(password);
    Object.assign(address, { username: '', password: '' });
    return {
      label: withoutSecrets(label === url ? label : label.replace(/^[^/]*@/, '')),
      kind: SITEMAP.test(address.pathname) ? 'sitemap' : 'url',
      url: address.href,
      credentials: username || password ? { username, password } : undefined,
    };
  }
  if (/^(?!file:)[a-z][\w+.-]+:\/\//i.test(label))
    throw new CommandError('only http, https and file URLs can be checked');

  let path = resolve(/^file:/i.test(label) ? fileURLToPath(label) : label);
  if (/[*{]/.test(label) && !existsSync(path)) throw new CommandError(`check takes no globs. ${TO_LINT}`);
  const folder = statSync(path).isDirectory() ? path : undefined;
  if (folder) {
    path = join(path, 'index.html');
    if (!statSync(path, { throwIfNoEntry: false }))
      throw new CommandError(`it is a folder with no index.html. ${TO_LINT}`);
  }
  if (SITEMAP.test(path)) return { label, kind: 'sitemap', url: pathToFileURL(path).href };
  const kind = /\.(?:css|pcss|postcss)$/i.test(path) ? 'sheets' : 'page';
  if (kind === 'page' && !/\.(?:x?html?|svg)$/i.test(path))
    throw new CommandError(
      `it is not an .html or .css file. ${isSource(path) ? TO_LINT : 'Check what your build makes of it'}`,
    );
  if (root && !isInside(root, path)) throw new CommandError('it is outside the folder given as --root');
  if (root && !leadsInside(root, path))
    throw new CommandError('it is a link that leads out of the folder given as --root');
  if (!statSync(path).isFile()) throw new CommandError('it is not a regular file');
  checkEncoding(readFileSync(path), kind);
  return { label, kind, files: [path], folder };
}

/** A browser would read these as something else and find nothing wrong, so the check would pass on a misreading. */
function checkEncoding(bytes: Buffer, kind: LocalTarget['kind']): void {
  const declared = encodingOf(bytes, kind === 'page');
  if (declared?.startsWith('utf-16') && bytes.toString('hex', 0, 4) !== 'fffe0000') return;
  if (bytes.subarray(0, 64).includes(0))
    throw new CommandError(
      'it is not text, or is UTF-16 or UTF-32 that a browser would misread. Save it as UTF-8',
    );
  if (declared || isUtf8(bytes)) return;
  refuseGarbled(bytes.toString(), kind === 'page');
}
