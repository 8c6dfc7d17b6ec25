import assert from 'node:assert/strict';
import { test } from 'node:test';
import { resolverOf } from '../support/resolving.js';

const WINS = '@custom-media --a true;';
const LOSES = '@custom-media --a false;';

const SHEETS = {
  'a layer statement fixes the order': `@layer x, y; @layer y { ${WINS} } @layer x { ${LOSES} }`,
  'a layer beats its own sub-layers': `@layer x { ${WINS} @layer y { ${LOSES} } }`,
  'a dotted name is the same layer as a nested one': `@layer x { @layer p, q; } @layer x.q { ${WINS} } @layer x.p { ${LOSES} }`,
  "a sub-layer of a later layer beats an earlier layer's own rules": `@layer x, y; @layer y.z { ${WINS} } @layer x { ${LOSES} }`,
  'each anonymous layer is a new one': `@layer { ${LOSES} } @layer x { ${LOSES} } @layer { ${WINS} }`,
  'a layer declared under a failing condition takes no place': `@media print { @layer y; } @layer x { ${LOSES} } @layer y { ${WINS} }`,
  'within one layer the last wins': `@layer x { ${LOSES} } @layer x { ${WINS} }`,
};

for (const [rule, css] of Object.entries(SHEETS)) {
  test(rule, () => assert.equal(resolverOf(css).resolver.meaningOf({ name: '--a' }).isTrue, true));
}
