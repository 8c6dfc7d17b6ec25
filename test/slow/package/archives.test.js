import assert from 'node:assert/strict';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { inflateRawSync } from 'node:zlib';
import { copyCheckout, succeed } from '../../support/checkout.js';
import { folderWith, fromRoot } from '../../support/command.js';
import { FULL_MATRIX } from '../../support/matrix.js';

/** The files of a zip archive, by way of its central directory. */
function unzip(zip) {
  const files = new Map();
  const end = zip.lastIndexOf('PK\x05\x06');
  for (let at = zip.readUInt32LE(end + 16); zip.readUInt32LE(at) === 0x02014b50; ) {
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((field) =>
      zip.readUInt16LE(at + field),
    );
    const name = zip.toString('utf8', at + 46, at + 46 + nameLength);
    const header = zip.readUInt32LE(at + 42);
    const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
    const stored = zip.subarray(start, start + zip.readUInt32LE(at + 20));
    if (!name.endsWith('/')) files.set(name, zip.readUInt16LE(at + 10) ? inflateRawSync(stored) : stored);
    at += 46 + nameLength + extraLength + commentLength;
  }
  return files;
}

// It builds twice more, for what only a release needs.
if (FULL_MATRIX)
  test("npm run package makes each store's zip, the npm archive, and a source archive that builds the same files", async (t) => {
    const folder = folderWith(t);
    await copyCheckout(folder);
    symlinkSync(fromRoot('node_modules'), join(folder, 'node_modules'), 'junction');
    await succeed(folder, 'git', 'init', '--quiet');
    await succeed(folder, 'npm', 'run', 'package');

    const { version } = JSON.parse(readFileSync(fromRoot('package.json'), 'utf8'));
    const nameOf = (browser) => `custom-media-devtools-${version}-${browser}.zip`;
    assert.deepEqual(readdirSync(join(folder, 'artifacts')).sort(), [
      ...['chrome', 'firefox', 'source'].map(nameOf),
      `custom-media-devtools-${version}.tgz`,
    ]);

    const source = unzip(readFileSync(join(folder, 'artifacts', nameOf('source'))));
    assert.match(`${source.get('BUILDING.txt')}`, /npm run build/);
    const rebuilt = folderWith(t, Object.fromEntries(source));
    symlinkSync(fromRoot('node_modules'), join(rebuilt, 'node_modules'), 'junction');
    await succeed(rebuilt, 'npm', 'run', 'build');
    for (const [browser, background] of [
      ['chrome', 'service_worker'],
      ['firefox', 'scripts'],
    ]) {
      const files = unzip(readFileSync(join(folder, 'artifacts', nameOf(browser))));
      const manifest = JSON.parse(files.get('manifest.json'));
      assert.deepEqual([manifest.version, Object.keys(manifest.background)], [version, [background]]);
      for (const name of [
        ...Object.values(manifest.icons),
        manifest.devtools_page,
        'panel.js',
        'LICENSE',
        'THIRD-PARTY-NOTICES.txt',
      ])
        assert.ok(files.has(name), name);
      for (const [name, bytes] of files)
        assert.ok(bytes.equals(readFileSync(join(rebuilt, 'dist', browser, name))), name);
    }
  });
