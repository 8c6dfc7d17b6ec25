import assert from 'node:assert/strict';
import { test } from 'node:test';
import { decodeSheet } from '../../src/download/decode.ts';
import { definitionsIn } from '../../src/query/definition.ts';
import { Lines } from '../../src/query/lines.ts';
import { parseQueryList } from '../../src/query/parse.ts';
import { parseImport } from '../../src/query/preludes.ts';
import { rebaseUrls } from '../../src/query/rebase.ts';
import { scanRules } from '../../src/query/scan.ts';

const encodingOf = (text, type = 'text/css', referrer = '') =>
  decodeSheet(Buffer.from(text), type, referrer).encoding;

test('an unknown encoding passes the choice on, down to UTF-8', () => {
  assert.equal(encodingOf('@charset "koi8-r";', 'text/css; charset=nonsense'), 'koi8-r');
  assert.equal(encodingOf('@charset "nonsense";', 'text/css', 'koi8-r'), 'koi8-r');
  assert.equal(encodingOf('a {}', 'text/css', 'nonsense'), 'utf-8');
});

test('@charset counts only in its exact form, and never means UTF-16', () => {
  for (const text of [' @charset "koi8-r";', "@charset 'koi8-r';", '@CHARSET "koi8-r";'])
    assert.equal(encodingOf(text), 'utf-8');
  assert.equal(encodingOf('@charset "utf-16be";', 'text/css', 'koi8-r'), 'utf-8');
});

test('the HTTP charset may be quoted, and a byte-order mark is not part of the text', () => {
  assert.equal(encodingOf('', 'text/css;Charset="KOI8-R"'), 'koi8-r');
  assert.equal(decodeSheet(Buffer.from('\ufeffa'), '', '').text, 'a');
});

test('offsets and positions convert both ways, with every kind of line break', () => {
  const lines = new Lines('a\r\nbc\rd\n\ne');
  assert.deepEqual(
    [1, 2, 3, 4, 5, 6].map((line) => lines.textOf(line)),
    ['a', 'bc', 'd', '', 'e', null],
  );
  assert.deepEqual(lines.positionOf(4), { line: 2, column: 2 });
  for (let offset = 0; offset <= lines.text.length; offset++)
    assert.equal(lines.offsetOf(lines.positionOf(offset)), offset);
});

test('an import gives its address, layer, supports() and media, in any spelling', () => {
  assert.deepEqual(parseImport('url( a\\ b.css ) LAYER(x.y) supports(display: grid) print, (--a)'), {
    href: 'a b.css',
    layer: 'x.y',
    supports: 'display: grid',
    media: 'print, (--a)',
  });
  assert.deepEqual(parseImport('url("\\61.css") layer'), {
    href: 'a.css',
    layer: '',
    supports: null,
    media: '',
  });
  assert.equal(parseImport("'a.css").href, 'a.css');
  assert.equal(parseImport('a.css'), null);
});

test('rebasing moves relative URLs and nothing else', () => {
  const rebase = (text) => rebaseUrls(text, 'http://localhost/css/a.css');
  assert.equal(
    rebase(`@import 'b.css'; a { x: url(../i.png) image-set("j.png" 1x) url('k l.png?\\\\') }`),
    '@import "http://localhost/css/b.css"; a { x: url("http://localhost/i.png") image-set("http://localhost/css/j.png" 1x) url("http://localhost/css/k%20l.png?\\\\") }',
  );
  const fixed = '@namespace x url(y); a { content: "i.png"; x: url(#id) url() url(data:,x) format("woff") }';
  assert.equal(rebase(fixed), fixed);
});

test('a name alone, and a plain definition, are read as they are with a comment in them', () => {
  const withoutText = (value) =>
    JSON.parse(JSON.stringify(value, (key, each) => (key === 'text' ? '' : each)));
  for (const name of ['--a', '---', '--A_1', '--'])
    assert.deepEqual(withoutText(parseQueryList(`(${name})`)), withoutText(parseQueryList(`(${name}/**/)`)));
  const define = (prelude) => {
    const [{ name, invalid, list }] = definitionsIn(scanRules(`@custom-media ${prelude};`));
    return { name, invalid, list };
  };
  for (const prelude of ['--a  (color)', '--a \n(color)', '--a not print, (--b)', '-- (color)', '--a(color)'])
    assert.deepEqual(define(prelude), define(`/**/${prelude}`));
});
