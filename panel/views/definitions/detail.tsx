import type { JSX } from 'preact';
import { plural } from '../../../src/report/phrases.ts';
import type { Use, Value } from '../../../src/report/report.ts';
import type { Detail, Listing, Row } from '../../../src/report/snapshot.ts';
import { usePanel } from '../../context.ts';
import type { NameIndex } from '../../layout/names.ts';
import type { Line } from '../../layout/rows.ts';
import { CopyButton } from '../../parts/copy-button.tsx';
import { NameLink, SourceLink } from '../../parts/links.tsx';
import { ProblemItems } from '../../parts/problem-item.tsx';
import { TermTree } from '../../parts/term-tree.tsx';
import { ValueMark } from '../../parts/value-mark.tsx';
import { showOrigin, showValue } from '../../wording.ts';
import { canForce, ForceButtons } from '../emulation/force-buttons.tsx';
import { TryButton } from '../emulation/try-button.tsx';
import { ValueEditor } from '../emulation/value-editor.tsx';
import { Elements } from './elements.tsx';
import { Graph } from './graph.tsx';

const MAX_LISTED = 50;

const PREFIXES: Record<Use['kind'], string> = {
  rule: '@media',
  import: '@import …',
  sheet: 'media =',
  attribute: 'attribute',
  script: 'matchMedia',
};

interface Props {
  row: Line;
  /** Null until the page has sent it. */
  detail: Detail | null;
  listing: Listing;
  index: NameIndex;
  valueOfRow(row: Row): Value | null;
}

function remarkOn({ status, inferred, resolved, emulated, pageValue }: Row): string | null {
  if (emulated) return `Emulated. The page's own value is ${showValue(pageValue)}.`;
  if (status === 'inactive')
    return "It doesn't count now: its sheet is disabled, or a condition around it fails.";
  if (!inferred) return null;
  return resolved
    ? 'Inferred from a compiled rule that was written with this name alone.'
    : 'The build resolved this name, but no source map says to what.';
}

export function DetailPane({ row, detail, listing, index, valueOfRow }: Props): JSX.Element {
  const { feed } = usePanel();
  const { name, resolved, location, useCount, isPlain } = row;
  const value = valueOfRow(row);
  const remark = remarkOn(row);
  const namesakes = isPlain ? [] : index.namesakesOf(row);
  const isInForce = index.find(name, row) === row;
  const problems = listing.problems.filter(({ code, names, location: at }) => {
    const isHere =
      at?.url === location?.url &&
      at?.sheet === location?.sheet &&
      at?.line === location?.line &&
      at?.column === location?.column;
    const readsUndefined = code === 'undefined' && row.dependencies.includes(names[0] ?? '');
    return (
      code !== 'unused' &&
      (readsUndefined || (names.includes(name) && (isHere || (isInForce && code !== 'overridden'))))
    );
  });
  const close = (): void => {
    feed.select(null);
    document.querySelector<HTMLElement>('.table')?.focus();
  };

  return (
    <section class="detail" aria-label="Explanation" tabIndex={0}>
      <header>
        <h2>
          <code>{isPlain ? row.query : name}</code>
        </h2>
        <ValueMark key={row.id} value={value} status={row.status} />
        <button type="button" class="close" aria-label="Close the explanation" onClick={close}>
          ✕
        </button>
      </header>
      {/* First, so that what forcing changes below can't move them. */}
      {row.status !== 'invalid' && row.status !== 'overridden' && (
        <div class="controls">
          <TryButton line={row} value={value} />
          {canForce(row, value) ? (
            <span class="force">
              <span class="quiet">Force</span> <ForceButtons name={name} />
            </span>
          ) : (
            !isPlain && (
              <ValueEditor
                key={name}
                name={name}
                pageValue={row.emulated ? (row.pageValue ?? null) : value}
                listing={listing}
              />
            )
          )}
        </div>
      )}
      <ProblemItems problems={problems.slice(0, 5)} />
      <div class="content">
        {remark && <p>{remark}</p>}
        {detail?.tree && <TermTree key={row.id} root={detail.tree} />}
        <dl>
          {!detail?.tree && row.query && (
            <>
              <dt>Written</dt>
              <dd>
                <code>{row.query}</code>
              </dd>
            </>
          )}
          {resolved && (
            <>
              <dt>Resolved</dt>
              <dd>
                <code class="resolved">{resolved}</code>{' '}
                <CopyButton text={resolved} label="Copy" title="Copy the resolved query" />
              </dd>
            </>
          )}
          <dt>From</dt>
          <dd>
            {showOrigin(row)} <SourceLink location={location} />
            {row.scope && ` in the shadow tree of ${row.scope}`}
          </dd>
        </dl>

        {row.status !== 'invalid' && row.status !== 'overridden' && <Elements key={row.id} id={row.id} />}

        {!isPlain && <h3>Dependencies</h3>}
        {!isPlain && <Graph row={row} index={index} valueOfRow={valueOfRow} />}

        {namesakes.length > 0 && <h3>{isInForce ? 'Overrides' : 'Other definitions'}</h3>}
        <ul class="lines namesakes">
          {namesakes.slice(0, MAX_LISTED).map((other) => (
            <li key={other.id}>
              <span>
                <NameLink name={name} id={other.id} text={other.query || '(empty)'} />{' '}
                <span class="quiet">{other.status}</span>
              </span>
              <SourceLink location={other.location} />
            </li>
          ))}
        </ul>

        <h3>{useCount ? plural(useCount, 'use') : 'No rule uses it directly'}</h3>
        <ul class="lines uses">
          {detail?.uses.map(({ kind, query, location: at, selector, unforceable, inferred }, position) => (
            <li key={`${position} ${query}`}>
              <span>
                <code>
                  <span class="quiet">{PREFIXES[kind]}</span> {query}
                  {selector && <span class="quiet">{` { ${selector} … }`}</span>}
                </code>
                {inferred && <span class="quiet"> inferred</span>}
                {unforceable && <span class="caution">Can't be forced: {unforceable}.</span>}
              </span>
              <SourceLink location={at} />
            </li>
          ))}
          {detail && useCount > detail.uses.length && (
            <li class="quiet">and {useCount - detail.uses.length} more</li>
          )}
        </ul>
      </div>
    </section>
  );
}
