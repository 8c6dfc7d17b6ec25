// The folder of `--out`. Each file that a command writes says so inside, and no other is overwritten or removed.
import {
  access,
  appendFile,
  constants,
  lstat,
  mkdir,
  open,
  readFile,
  rename,
  rm,
  writeFile,
} from 'node:fs/promises';
import { join } from 'node:path';
import { causeOfFileError } from '../../project/hosts/file-errors.ts';
import { CommandError } from '../command-error.ts';

export const INDEX = 'index.html';

/** Lists the pictures that no index shows yet, one on a line. It stays only after a run that did not end, or was incomplete. */
const UNLISTED = '.unlisted-pictures';

/** For each command, the CRC-32 of its PNG chunk. */
const CHECKSUMS = { shots: '93f10a78', audit: '46ff5786' };

/** A PNG's signature and header. Other chunks may follow them. */
const PNG_HEAD_LENGTH = 33;
/** The mark has to stand within this many bytes of a file's start. */
const MARKED_LENGTH = 200;

export const generatorOf = (command: keyof typeof CHECKSUMS): string => `custom-media-devtools ${command}`;

export class Folder {
  readonly #written = new Set<string>();
  /** PNG's chunk for the program that made a picture: its length, its type and text, and the CRC-32 of those two. */
  readonly #chunk: Buffer;

  constructor(
    readonly path: string,
    readonly command: keyof typeof CHECKSUMS,
  ) {
    const text = Buffer.from(`tEXtSoftware\0${generatorOf(command)}`, 'latin1');
    this.#chunk = Buffer.concat([
      Buffer.from('00000024', 'hex'),
      text,
      Buffer.from(CHECKSUMS[command], 'hex'),
    ]);
  }

  /** Throws if the index could not be written, so that this shows before a browser starts. */
  async check(): Promise<void> {
    try {
      await access(join(this.path, '.', '/'), constants.W_OK);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT')
        throw new CommandError(`--out ${this.path} can't be written to: ${causeOfFileError(error)}.`);
    }
    await this.#requireOwn(INDEX);
  }

  savePicture(name: string, png: Uint8Array): Promise<void> {
    return this.#write(
      name,
      Buffer.concat([png.subarray(0, PNG_HEAD_LENGTH), this.#chunk, png.subarray(PNG_HEAD_LENGTH)]),
    );
  }

  /** Also removes the pictures of earlier runs that this one has not taken, unless it is incomplete. A copy of one stays. */
  async saveIndex(html: string, isComplete: boolean): Promise<void> {
    const [index = '', unlisted = ''] = await Promise.all(
      [INDEX, UNLISTED].map((name) => readFile(join(this.path, name), 'utf8').catch(() => '')),
    );
    await this.#write(INDEX, html);
    const names = [
      ...index.matchAll(/(?:<img src|href)="([\w-]+\.png)"/g),
      ...unlisted.matchAll(/^([\w-]+\.png)$/gm),
    ];
    if (!isComplete && names.some(([, name = '']) => !this.#written.has(name.toLowerCase())))
      return writeFile(join(this.path, UNLISTED), names.map(([, name]) => `${name}\n`).join(''));
    for (const [, name = ''] of names) {
      await rm(this.#draftOf(name), { force: true });
      if (!this.#written.has(name.toLowerCase()) && (await this.#isOwn(name)))
        await rm(join(this.path, name), { force: true });
    }
    await rm(join(this.path, UNLISTED), { force: true });
  }

  #draftOf(name: string): string {
    return join(this.path, `.${name}.part`);
  }

  /** A file is written beside its place and then renamed, so that a full disk leaves the one before it whole. */
  async #write(name: string, content: Buffer | string): Promise<void> {
    const [path, draft] = [join(this.path, name), this.#draftOf(name)];
    await this.#requireOwn(name);
    try {
      await mkdir(this.path, { recursive: true });
      if (name !== INDEX) await appendFile(join(this.path, UNLISTED), `${name}\n`);
      await rm(draft, { force: true });
      await writeFile(draft, content, { flag: 'wx' });
      await rename(draft, path);
    } catch (error) {
      await rm(draft, { force: true }).catch(() => {});
      throw new CommandError(`${path} could not be saved: ${causeOfFileError(error)}.`);
    } finally {
      // The last run's picture stays where this one's could not be saved. Some file systems ignore the case.
      this.#written.add(name.toLowerCase());
    }
  }

  /** Also true where there is no file, or an empty one, as a full disk leaves. */
  async #isOwn(name: string): Promise<boolean> {
    const path = join(this.path, name);
    const stats = await lstat(path).catch(() => null);
    if (!stats?.isFile() || !stats.size) return !stats || stats.isFile();
    const file = await open(path);
    try {
      const { buffer } = await file.read(Buffer.alloc(MARKED_LENGTH));
      return buffer.includes(
        name === INDEX ? `name="generator" content="${generatorOf(this.command)}"` : this.#chunk,
      );
    } finally {
      await file.close();
    }
  }

  async #requireOwn(name: string): Promise<void> {
    if (!(await this.#isOwn(name)))
      throw new CommandError(
        `${join(this.path, name)} was not written by ${this.command}, so it is left alone. Move it, or choose another --out.`,
      );
  }
}
