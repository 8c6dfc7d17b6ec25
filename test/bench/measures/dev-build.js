import assert from 'node:assert/strict';
import { mkdtemp, realpath, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import customMedia from 'postcss-custom-media';
import { createServer } from 'vite';
import postcssPlugin from '../../../dist/postcss.js';
import vitePlugin from '../../../dist/vite.js';
import { BROWSERS } from '../../support/browsers.js';
import { interleave } from '../sampling.js';
import { times } from '../standard-page.js';

const FILES = 200;

/** Components of 2 KB. Each imports 20 definitions, and one rule in four uses a name. */
async function writeProject(root) {
  const tokens = times(20, (index) => `@custom-media --n${index} (width > ${index}em);`);
  await writeFile(join(root, 'tokens.css'), tokens.join('\n'));
  for (let file = 0; file < FILES; file++) {
    const rules = times(20, (index) => {
      const plain = `.c${file}-${index} {\n  color: var(--text);\n  margin: 0 ${index}px;\n  display: flex;\n}\n`;
      return index % 4 ? plain : `@media (--n${index}) {\n${plain}}\n`;
    });
    await writeFile(join(root, `c${file}.css`), `@import "./tokens.css";\n${rules.join('')}`);
  }
}

/** In processor time, of all the threads of this process. */
export default async function devBuild({ name }) {
  // No browser takes part, so once is enough.
  if (name !== BROWSERS[0]) return [];
  const root = await realpath(await mkdtemp(join(tmpdir(), 'custom-media-bench-')));
  await writeProject(root);
  const timed = (isMarked, configOf) => async () => {
    const start = process.cpuUsage();
    const options = { root, configFile: false, logLevel: 'silent', optimizeDeps: { noDiscovery: true } };
    const server = await createServer({
      ...options,
      server: { host: '127.0.0.1', port: 0, watch: null },
      ...configOf(),
    });
    await server.listen();
    const origin = `http://127.0.0.1:${server.httpServer.address().port}`;
    const texts = [];
    // Six at a time, as a browser asks.
    await Promise.all(
      times(6, async (lane) => {
        for (let file = lane; file < FILES; file += 6)
          texts.push(await (await fetch(`${origin}/c${file}.css`)).text());
      }),
    );
    const { user, system } = process.cpuUsage(start);
    await server.close();
    assert.equal(texts.filter((text) => text.includes('cmd-')).length, isMarked ? FILES : 0);
    return (user + system) / 1000;
  };
  const postcss = (...plugins) => ({ css: { postcss: { plugins: [...plugins, customMedia()] } } });
  const lightning = (visitor) => ({
    css: { transformer: 'lightningcss', lightningcss: { drafts: { customMedia: true }, visitor } },
  });
  const samples = await interleave(21, {
    postcss: timed(false, postcss),
    postcssPlugin: timed(true, () => postcss(postcssPlugin({ marks: true }))),
    vitePlugin: timed(true, () => ({ ...postcss(), plugins: [vitePlugin()] })),
    lightning: timed(false, lightning),
    lightningVisitor: timed(false, () =>
      lightning({ StyleSheet() {}, Rule: { 'custom-media'() {} }, MediaQuery() {} }),
    ),
    lightningPlugin: timed(true, () => ({ ...lightning(), plugins: [vitePlugin()] })),
  });
  await rm(root, { recursive: true });
  const row = (label, variant, base) => ({
    label,
    unit: 'ms',
    samples: samples[variant],
    against: { label: 'no plugin', samples: samples[base] },
    atMost: 1.1,
  });
  return [
    row("Vite's dev server with the PostCSS plugin", 'postcssPlugin', 'postcss'),
    row("Vite's dev server with the Vite plugin, on PostCSS", 'vitePlugin', 'postcss'),
    {
      ...row("Vite's dev server with the Vite plugin, on Lightning CSS", 'lightningPlugin', 'lightning'),
      atMost: 1.3,
    },
    { ...row('The same with visitors that do nothing', 'lightningVisitor', 'lightning'), atMost: undefined },
  ];
}
