import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isActionAddress } from '../../src/links/actions.ts';
import { withoutSecrets } from '../../src/links/secrets.ts';

const acts = (path) => isActionAddress(`https://site.example${path}`);

test('an address with a verb or a token is an action', () => {
  const paths = [
    '/post?id=1&action=trash',
    '/a?_nonce=1',
    '/posts/3/archive',
    '/cart?add=1',
    '/#/users/deleteAll',
    '/sign-out',
  ];
  assert.deepEqual(
    paths.filter((path) => !acts(path)),
    [],
  );
});

test('a page whose name only holds such a word is none', () => {
  const paths = [
    '/catalog-off-road/',
    '/archive',
    '/blog/how-to-delete-a-branch',
    '/model?page=2',
    '/docs#delete',
  ];
  assert.deepEqual(paths.filter(acts), []);
});

test('passwords and tokens leave an address, and the rest of it stays', () => {
  assert.equal(
    withoutSecrets('See https://ann:pw@site.example/a?page=2&access_token=abc#id_token=x.y, twice.'),
    'See https://site.example/a?page=2&access_token=***#id_token=***, twice.',
  );
});
