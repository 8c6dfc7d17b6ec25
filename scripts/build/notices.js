// The licences of the packages that are bundled into what is shipped.
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';
import { fromRoot } from './bundle.js';
import { withoutDownloads } from './without-downloads.js';

const FILE_NAME = 'THIRD-PARTY-NOTICES.txt';

const readManifest = async (folder) => JSON.parse(await readFile(fromRoot(`${folder}/package.json`), 'utf8'));

/** Puppeteer has no licence file. Its sources, and those that it has taken in from others, each start with a notice. */
async function licenceOf(folder, inputs) {
  const file = (await readdir(fromRoot(folder))).find((each) => /^licen[cs]e/i.test(each));
  if (file) return (await readFile(fromRoot(`${folder}/${file}`), 'utf8')).trim();
  const sources = await Promise.all(inputs.sort().map((path) => readFile(fromRoot(path), 'utf8')));
  const comments = sources.flatMap((source) => /^\/\*(.*?)\*\//ms.exec(source)?.[1] ?? []);
  const notices = comments.filter((comment) => /copyright/i.test(comment));
  return [...new Set(notices.map((notice) => notice.replace(/^ ?\* ?/gm, '').trim()))].join('\n\n');
}

/** The packages whose code these files take in. The bundler is asked, so that no list has to be kept by hand. */
async function packagesIn(files) {
  const { dependencies, peerDependencies } = await readManifest('.');
  const { metafile } = await build({
    absWorkingDir: fromRoot(''),
    stdin: {
      contents: files.map((file) => `import(${JSON.stringify(`./${file}`)});`).join(''),
      resolveDir: fromRoot(''),
    },
    external: Object.keys({ ...dependencies, ...peerDependencies }),
    plugins: [withoutDownloads],
    bundle: true,
    platform: 'node',
    format: 'esm',
    metafile: true,
    write: false,
  });
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  );
  return Promise.all(
    [...new Set(folders)].sort().map(async (folder) => {
      const { name, version, license } = await readManifest(folder);
      const inputs = Object.keys(metafile.inputs).filter((path) => path.startsWith(`${folder}/`));
      const text = await licenceOf(folder, inputs);
      if (!text) throw new Error(`${name} is bundled, but has no licence to ship with it.`);
      return { name, version, license, text };
    }),
  );
}

/** A comment for a script that people copy out of the package on its own. */
export async function noticeFor(entry) {
  const { name, version, license } = await readManifest('.');
  const bundled = (await packagesIn([entry])).map(
    (each) => `${each.name} (${each.license}), ${each.text.match(/^Copyright.*/im)?.[0] ?? ''}`,
  );
  return `/*! ${name} ${version} (${license}). Includes ${bundled.join('; ')}. See ${FILE_NAME}. */`;
}

/** Writes the notices into the package and into each extension, which is shipped by itself too. */
export async function buildNotices() {
  const sources = [];
  for (const folder of ['src', 'extension', 'panel']) {
    for (const file of await readdir(fromRoot(folder), { recursive: true }))
      if (/(?<!\.d)\.tsx?$/.test(file)) sources.push(`${folder}/${file}`);
  }
  const sections = (await packagesIn(sources)).map(
    ({ name, version, license, text }) =>
      `${'='.repeat(80)}\n${name} ${version} (${license})\nSource: the npm package ${name}@${version}\n\n${text}\n`,
  );
  const notices = ['custom-media-devtools bundles code from these packages.\n', ...sections].join('\n');
  for (const folder of ['dist', 'dist/chrome', 'dist/firefox']) {
    await mkdir(fromRoot(folder), { recursive: true });
    await writeFile(fromRoot(`${folder}/${FILE_NAME}`), notices);
  }
}
