// The file of `--storage-state`, in Playwright's format. No message quotes it, since it holds the user's session.
import * as v from 'valibot';
import { CommandError } from '../command-error.ts';
import { readJsonFile } from '../json-file.ts';

const Entries = v.optional(v.array(v.object({ name: v.string(), value: v.string() })), []);

const KeyPath = { keyPath: v.optional(v.string()), keyPathArray: v.optional(v.array(v.string())) };

const Database = v.object({
  name: v.string(),
  version: v.number(),
  stores: v.array(
    v.object({
      name: v.string(),
      autoIncrement: v.boolean(),
      ...KeyPath,
      indexes: v.array(
        v.object({ name: v.string(), ...KeyPath, multiEntry: v.boolean(), unique: v.boolean() }),
      ),
      // A key or a value that JSON can't hold is encoded.
      records: v.array(
        v.partial(
          v.object({
            key: v.unknown(),
            value: v.unknown(),
            keyEncoded: v.unknown(),
            valueEncoded: v.unknown(),
          }),
        ),
      ),
    }),
  ),
});

const Origin = v.object({
  origin: v.pipe(
    v.string(),
    v.regex(/^https?:/),
    v.url(),
    v.transform((url) => new URL(url).origin),
  ),
  localStorage: Entries,
  sessionStorage: Entries,
  indexedDB: v.optional(v.array(Database), []),
});

const Cookie = v.object({
  name: v.string(),
  value: v.string(),
  domain: v.string(),
  path: v.optional(v.string(), '/'),
  expires: v.optional(v.number(), -1),
  httpOnly: v.optional(v.boolean()),
  secure: v.optional(v.boolean()),
  sameSite: v.optional(v.picklist(['Strict', 'Lax', 'None'])),
});

const StateSchema = v.object({ cookies: v.optional(v.array(Cookie)), origins: v.optional(v.array(Origin)) });

export type OriginState = v.InferOutput<typeof Origin>;
export type CookieState = v.InferOutput<typeof Cookie>;

export interface StorageState {
  cookies: CookieState[];
  origins: OriginState[];
}

export function readStateFile(path: string): StorageState {
  const refuse = (cause: string): CommandError => new CommandError(`--storage-state ${path} ${cause}`);
  const json = readJsonFile('--storage-state', path);
  const { output, issues } = v.safeParse(StateSchema, json, { abortEarly: true });
  const { cookies, origins } = issues ? {} : (output as Partial<StorageState>);
  if (cookies || origins) return { cookies: cookies ?? [], origins: origins ?? [] };
  const field = issues && v.getDotPath(issues[0]);
  const cause = field ? `${field} is missing or wrong` : 'it has neither cookies nor origins';
  throw refuse(`is not in Playwright's format: ${cause}. Save one with context.storageState({ path }).`);
}
