// The command carries its own copy of Puppeteer, and never downloads a browser with it. The packages that serve only
// for that would double its size, so each is replaced with a module that says so if it is ever called.

const LEFT_OUT = /^(?:proxy-agent|progress|extract-zip|tar-fs|yargs(?:\/helpers)?)$/;

const REFUSAL = `export default function refuse() {
  throw new Error('This copy of Puppeteer does not download browsers.');
}
export { refuse as ProxyAgent };`;

/** A plugin for esbuild. */
export const withoutDownloads = {
  name: 'without-downloads',
  setup(build) {
    build.onResolve({ filter: LEFT_OUT }, ({ path }) => ({ path, namespace: 'left-out' }));
    build.onLoad({ filter: /./, namespace: 'left-out' }, () => ({ contents: REFUSAL }));
  },
};
