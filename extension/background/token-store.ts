// Decides where a tab's token files are kept. A private window stores nothing, so what is given or removed there is
// kept in memory, for that tab, until its DevTools close.
import browser from 'webextension-polyfill';
import { readTokenFiles, type StoredFile, storeTokenFile } from '../token-files.ts';

/** By origin. Null hides a stored file. */
type PrivateFiles = Record<string, StoredFile | null>;

const keyOf = (tabId: number): string => `tokenFiles ${tabId}`;

export const isPrivate = async (tabId: number): Promise<boolean> => (await browser.tabs.get(tabId)).incognito;

async function readPrivateFiles(tabId: number): Promise<PrivateFiles> {
  return Object((await browser.storage.session.get(keyOf(tabId)))[keyOf(tabId)]);
}

/** By origin. */
export async function tokenFilesFor(tabId: number): Promise<Map<string, StoredFile>> {
  const [files, privateFiles] = await Promise.all([readTokenFiles(), readPrivateFiles(tabId)]);
  for (const [origin, file] of Object.entries(privateFiles)) {
    if (file) files.set(origin, file);
    else files.delete(origin);
  }
  return files;
}

/** Null removes the site's file. */
export async function setTokenFile(tabId: number, origin: string, file: StoredFile | null): Promise<void> {
  if (!(await isPrivate(tabId))) return storeTokenFile(origin, file);
  await browser.storage.session.set({
    [keyOf(tabId)]: { ...(await readPrivateFiles(tabId)), [origin]: file },
  });
}

export const forgetPrivateTokenFiles = (tabId: number): Promise<void> =>
  browser.storage.session.remove(keyOf(tabId));
