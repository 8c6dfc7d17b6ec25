// Finds the other files of a project that bear on a few, without parsing the rest.

import { nearest } from '../report/nearest.ts';
import { readIfThere } from './hosts/host.ts';
import { stemOf } from './import-resolver.ts';
import type { ProjectFile } from './project.ts';
import { walk } from './walk.ts';
import type { Workspace } from './workspace.ts';

const escaped = (text: string): string =>
  text.replace(/[^\w-]/g, (character) => `\\u{${character.charCodeAt(0).toString(16)}}`);

/** Names that the build puts together, and imports by a glob, can stand for anything. */
const OPEN_ENDED = String.raw`(?:@custom-media\s+|\(\s*)--[\w-]*[#$@]|@custom-media\s+[#$@]|@(?:import|use|require)[^;\n]*\*`;

const ANY_USE = String.raw`@media[^\{;]{0,500}\(\s*--|@custom-media|@import`;

/** A near name is sought for so many. */
const MAX_SUGGESTIONS = 100;

/** What the files that were named leave open. */
export interface Questions {
  /** Names that no definition was found for. */
  missing: string[];
  /** The files that miss them. One that imports them may have the definitions. */
  files: ProjectFile[];
  /** Names that no use was found for. */
  unused: string[];
  /** Every file that uses any name is wanted, as evidence of how the project is built. */
  wantsEveryUse: boolean;
}

/** Adds the files that hold one of the names or a name near it, and those that import one of `files`, directly or not. */
export function addRelatedFiles(
  workspace: Workspace,
  folders: string[],
  { missing, files, unused, wantsEveryUse }: Questions,
): void {
  const { host } = workspace;
  const texts = new Map<string, string>();
  const defined = new Set<string>();
  for (const path of folders.flatMap((folder) => walk(host, folder))) {
    const text = workspace.files.has(path) ? '' : (readIfThere(host, path) ?? '');
    if (text.includes('--') || text.includes('@')) texts.set(path, text);
    if (text.includes('@custom-media'))
      for (const [, name] of text.matchAll(/@custom-media\s+(--[^\s(;]+)/g)) defined.add(name as string);
  }
  const near = missing.slice(0, MAX_SUGGESTIONS).flatMap((name) => nearest(name, defined) ?? []);
  addUses(workspace, texts, new Set(unused));

  const sought = new Set<string>();
  let [wanted, imported] = [[...missing, ...near], files];
  for (let extra = [OPEN_ENDED, ...(wantsEveryUse ? [ANY_USE] : [])]; ; extra = []) {
    const patterns = [
      ...wanted.map((name) => `${escaped(name)}(?![\\w-])`),
      ...imported.map(
        ({ path }) =>
          `(?:@(?:import|use|forward|require)|load-css|src=)[^;{}]{0,2000}?${escaped(stemOf(path))}(?![\\w-])`,
      ),
    ].filter((pattern) => !sought.has(pattern) && sought.add(pattern));
    if (!patterns.length && !extra.length) return;
    const pattern = new RegExp([...patterns, ...extra].join('|'), 'u');
    for (const [path, text] of texts) if (pattern.test(text) && texts.delete(path)) workspace.add(path);
    workspace.followImports();
    const before = new Set(imported);
    imported = [...workspace.files.values()].filter(({ imports }) =>
      imports.some(({ file }) => before.has(file)),
    );
    // A definition that is wanted may read other names.
    const definitions = [...workspace.files.values()].flatMap(({ source }) => source.definitions);
    const asked = new Set(wanted);
    wanted = definitions.flatMap(({ written }) => (asked.has(written.name) ? written.list.names : []));
  }
}

/** One use is enough for each name, however many files have one. */
function addUses(workspace: Workspace, texts: Map<string, string>, unused: Set<string>): void {
  for (const [path, text] of texts) {
    if (!unused.size) return;
    if (!text.match(/--[\w\P{ASCII}-]+/gu)?.some((name) => unused.has(name))) continue;
    const { uses = [], definitions = [] } = workspace.add(path)?.source ?? {};
    for (const { list } of [...uses, ...definitions.map(({ written }) => written)])
      for (const name of list.names) unused.delete(name);
  }
}
