// The folder of `--out`. Each file that `shots` writes says so inside, and no other is overwritten or removed.
import { access, constants, lstat, mkdir, open, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { causeOfFileError } from '../../project/hosts/file-errors.ts';
import { CommandError } from '../command-error.ts';

export const GENERATOR = 'custom-media-devtools shots';
export const INDEX = 'index.html';

/** A PNG's signature and header. Other chunks may follow them. */
const PNG_HEAD_LENGTH = 33;
/** The mark has to stand within this many bytes of a file's start. */
const MARKED_LENGTH = 200;

/** PNG's chunk for the program that made a picture: its length, its type and text, and the CRC-32 of those two. */
const SOFTWARE_CHUNK = Buffer.concat([
  Buffer.from('00000024', 'hex'),
  Buffer.from(`tEXtSoftware\0${GENERATOR}`, 'latin1'),
  Buffer.from('93f10a78', 'hex'),
]);

async function ownerOf(path: string): Promise<'nobody' | 'shots' | 'another'> {
  const stats = await lstat(path).catch(() => null);
  if (!stats) return 'nobody';
  if (!stats.isFile()) return 'another';
  const file = await open(path);
  try {
    const { buffer } = await file.read(Buffer.alloc(MARKED_LENGTH));
    return buffer.includes(path.endsWith('.png') ? SOFTWARE_CHUNK : `name="generator" content="${GENERATOR}"`)
      ? 'shots'
      : 'another';
  } finally {
    await file.close();
  }
}

export class Folder {
  readonly path: string;
  readonly #written = new Set<string>();

  constructor(path: string) {
    this.path = path;
  }

  /** Throws if the contact sheet could not be written, so that this shows before a browser starts. */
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
    const parts = [png.subarray(0, PNG_HEAD_LENGTH), SOFTWARE_CHUNK, png.subarray(PNG_HEAD_LENGTH)];
    return this.#write(name, Buffer.concat(parts));
  }

  /** Also removes the pictures that the last contact sheet showed and this run has not taken. A copy of one stays. */
  async saveIndex(html: string): Promise<void> {
    const before = await readFile(join(this.path, INDEX), 'utf8').catch(() => '');
    await this.#write(INDEX, html);
    for (const [, name = ''] of before.matchAll(/<img src="([\w-]+\.png)"/g)) {
      const path = join(this.path, name);
      if (!this.#written.has(name.toLowerCase()) && (await ownerOf(path)) === 'shots') await rm(path);
    }
  }

  async #write(name: string, content: Buffer | string): Promise<void> {
    const path = join(this.path, name);
    await this.#requireOwn(name);
    try {
      await mkdir(this.path, { recursive: true });
      await writeFile(path, content);
    } catch (error) {
      throw new CommandError(`${path} could not be saved: ${causeOfFileError(error)}.`);
    }
    // Some file systems take two names in different case for one.
    this.#written.add(name.toLowerCase());
  }

  async #requireOwn(name: string): Promise<void> {
    const path = join(this.path, name);
    if ((await ownerOf(path)) === 'another')
      throw new CommandError(
        `${path} was not written by shots, so it is left alone. Move it, or choose another --out.`,
      );
  }
}
