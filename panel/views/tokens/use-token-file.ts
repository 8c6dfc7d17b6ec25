import { useEffect, useState } from 'preact/hooks';
import { watchStored } from '../../../extension/storage.ts';
import { MAX_TOKEN_FILE, type StoredFile, TOKENS_KEY } from '../../../extension/token-files.ts';
import { decodeSheet } from '../../../src/download/decode.ts';
import { scanSource } from '../../../src/source/scan.ts';
import { parseSource, validDefinitionsIn } from '../../../src/source/source.ts';
import { askBackground, tabId } from '../../connection/devtools.ts';
import type { Feed } from '../../connection/feed.ts';

export const PASTED = 'pasted.css';

export interface TokenFileState {
  file: StoredFile | undefined;
  /** Why the last one was not taken. */
  error: string;
  /** Resolves to whether it was taken. */
  take(given: File | StoredFile): Promise<boolean>;
  remove(): void;
}

/** Throws with the reason if it can't serve. */
async function read(given: File | StoredFile): Promise<StoredFile> {
  const { name } = given;
  const tooLarge = new Error(
    `${name} is larger than ${MAX_TOKEN_FILE / 1e6} MB. Give the file that holds the definitions alone.`,
  );
  if (given instanceof File && given.size > 2 * MAX_TOKEN_FILE) throw tooLarge;
  const bytes = given instanceof File && (await given.arrayBuffer().catch(() => null));
  if (bytes === null) throw new Error(`${name} could not be read. It may be a folder, or have been moved.`);
  const text = bytes ? decodeSheet(new Uint8Array(bytes), '', 'utf-8').text : (given as StoredFile).text;
  if (text.length > MAX_TOKEN_FILE) throw tooLarge;
  if (!validDefinitionsIn(parseSource(scanSource(name, text))).length)
    throw new Error(
      `${name === PASTED ? 'The pasted text' : name} has no @custom-media definitions. Give the source file that defines your names.`,
    );
  return { name, text };
}

async function askForFiles(): Promise<Map<string, StoredFile>> {
  return new Map(await askBackground<[string, StoredFile][]>({ type: 'token-files', tabId }));
}

/** The token file of the site that is shown. One can be dropped or pasted anywhere in the panel. */
export function useTokenFile(feed: Feed): TokenFileState {
  const [files, setFiles] = useState(new Map<string, StoredFile>());
  const [error, setError] = useState('');
  const origin = feed.state.frames.find(({ frameId }) => frameId === feed.state.frameId)?.origin;
  useEffect(() => watchStored(TOKENS_KEY, askForFiles, setFiles), []);
  useEffect(() => setError(''), [origin]);

  const store = async (given: File | StoredFile | null): Promise<boolean> => {
    try {
      const site = await feed.origin();
      if (!site || site === 'null') throw new Error('This page has no site to remember a token file for.');
      const file = given && (await read(given));
      const failure = await askBackground<string>({ type: 'set-token-file', tabId, origin: site, file });
      if (failure !== '') throw new Error(failure ?? 'The extension did not answer. Try again.');
      setFiles(await askForFiles());
      setError('');
      return true;
    } catch (failure) {
      setError((failure as Error).message);
      return false;
    }
  };

  useEffect(() => {
    const receive = (event: Event, data: DataTransfer | null): void => {
      const file = data?.files[0];
      const text = data?.getData('text/plain');
      const isField = (event.target as Element).closest?.('input, textarea');
      if (!file && (!text || isField)) return;
      event.preventDefault();
      store(file ?? { name: PASTED, text: text ?? '' });
    };
    const stop = new AbortController();
    const options = { signal: stop.signal };
    addEventListener('dragover', (event) => event.preventDefault(), options);
    addEventListener('drop', (event) => receive(event, event.dataTransfer), options);
    addEventListener('paste', (event) => receive(event, event.clipboardData), options);
    return () => stop.abort();
  }, []);

  return { file: files.get(origin ?? ''), error, take: store, remove: () => store(null) };
}
