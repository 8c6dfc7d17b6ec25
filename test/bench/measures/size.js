import { gzipSync } from 'node:zlib';
import { RUNTIME } from '../standard-page.js';

export default () => [
  {
    label: 'The runtime script, gzipped',
    unit: 'bytes',
    samples: [gzipSync(RUNTIME).length],
    atMost: 22_000,
  },
];
