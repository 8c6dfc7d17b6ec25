import assert from 'node:assert/strict';
import { test } from 'node:test';
import { definitionOf, html, inEachBrowser, isGreen, link, style, when } from '../../support/pages.js';
import { ON, troubleOf } from '../../support/styles.js';

/** A definition and a use agree on this name only if we decode the sheet as the browser does. */
const CSS = `/* é */\n@custom-media --café true;\n${when('(--café)')}`;
const latin1 = (text) => Buffer.from(text, 'latin1');
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const typed = (body, charset, type = 'text/css') => ({
  body,
  headers: { 'content-type': `${type}; charset=${charset}` },
});

const ENCODED = {
  'a UTF-8 byte-order mark, which beats the HTTP charset': {
    '/a.css': typed(`\ufeff${CSS}`, 'windows-1252'),
  },
  'a UTF-16LE byte-order mark': { '/a.css': utf16(CSS) },
  'a UTF-16BE byte-order mark': { '/a.css': utf16(CSS).swap16() },
  'the HTTP charset, which beats @charset': {
    '/a.css': typed(latin1(`@charset "utf-8";${CSS}`), 'iso-8859-1'),
  },
  '@charset, which beats the document': { '/a.css': latin1(`@charset "iso-8859-1";${CSS}`) },
  "the document's encoding": {
    '/': typed(html(link('/a.css')), 'windows-1252', 'text/html'),
    '/a.css': latin1(CSS),
  },
  'the encoding of the sheet that imports it': {
    '/a.css': latin1('@charset "iso-8859-1"; @import "b.css";'),
    '/b.css': latin1(CSS),
  },
};

inEachBrowser('files as people save them', ({ open }) => {
  const openSheet = async (files) => {
    const { page, media } = await open({ '/': html(link('/a.css')), ...files });
    return { green: await isGreen(page), report: await media.report() };
  };
  const positionsOf = ({ location, uses }) =>
    [location, ...uses.map((use) => use.location)].map(({ line, column }) => `${line}:${column}`);

  for (const [by, files] of Object.entries(ENCODED)) {
    test(`a sheet is decoded by ${by}`, async () => {
      const { green, report } = await openSheet(files);
      assert.equal(green, true);
      assert.deepEqual(positionsOf(definitionOf(report, '--café')), ['2:1', '3:1']);
    });
  }

  test('CRLF and a lone CR each count as one line break', async () => {
    const { green, report } = await openSheet({
      '/a.css': `/* one\r\ntwo */\r\n  @custom-media --a\r\n(width > 0px);\r${when('\r\n(--a)')}`,
    });
    assert.equal(green, true);
    assert.deepEqual(positionsOf(definitionOf(report, '--a')), ['3:3', '5:1']);
  });

  test('a minified sheet gives columns', async () => {
    const { green, report } = await openSheet({
      '/a.css': 'a{top:0}@custom-media --a (width>0px);@media(--a)and (color){#t{color:green}}',
    });
    assert.equal(green, true);
    assert.deepEqual(positionsOf(definitionOf(report, '--a')), ['1:9', '1:39']);
  });

  test('a sheet cut off in a definition, a rule or a comment keeps what it has', async () => {
    const { page, media } = await open({
      '/': html(link('/c.css') + link('/a.css') + link('/b.css')),
      '/a.css': '\n@custom-media --a ((width > 0px) and (--b',
      '/b.css': '@media (--a) { #t { color: green',
      '/c.css': '@custom-media --b true; /* @custom-media --b false;',
    });
    const report = await media.report();
    assert.equal(await isGreen(page), true);
    assert.deepEqual(positionsOf(definitionOf(report, '--a')), ['2:1', '1:1']);
    assert.deepEqual(troubleOf(report), []);
  });

  test('text that only looks like a definition defines nothing', async () => {
    const decoys = `a::before { content: "@custom-media --a false;"; --x: { @custom-media --a false; } }
      b { background: url(data:,@custom-media--a;) } /* @custom-media --a false; */`;
    const { page, media } = await open(html(style(`${ON} ${decoys} ${when('(--a)')}`)));
    assert.equal(await isGreen(page), true);
    assert.equal((await media.report()).definitions.length, 1);
  });

  test('a file that the browser refuses as a sheet defines nothing', async () => {
    const { green, report } = await openSheet({
      '/': html(link('/gone.css') + style(when('(--a)'))),
      '/gone.css': { status: 404, body: ON },
    });
    assert.equal(green, false);
    assert.deepEqual(report.definitions, []);
  });
});
