import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { addTo } from '../../src/collections/maps.ts';
import { plural } from '../../src/report/phrases.ts';
import type { Problem } from '../../src/report/report.ts';
import { NameLink } from '../parts/links.tsx';
import { ProblemItem, SeverityIcon } from '../parts/problem-item.tsx';
import { showFile } from '../wording.ts';

const PAGE = 200;
/** From this many on, a file's unused names are a library's, and take one line. */
const FOLD_AT = 3;

export function Problems({ problems, filter }: { problems: Problem[]; filter: string }): JSX.Element {
  const [limit, setLimit] = useState(PAGE);
  const words = filter.toLowerCase().split(/\s+/);
  const matching = problems.filter(({ message, code, severity, location }) => {
    const text = `${message} ${code} ${severity} ${location ? showFile(location) : ''}`.toLowerCase();
    return words.every((word) => text.includes(word));
  });
  if (!matching.length)
    return <p class="state">{problems.length ? 'No problem matches the filter.' : 'No problems.'}</p>;

  const fileOf = ({ location }: Problem): string => (location ? showFile(location) : 'script');
  const unused = new Map<string, Problem[]>();
  for (const problem of matching) {
    if (problem.code === 'unused') addTo(unused, fileOf(problem), problem);
  }
  const folded = new Map([...unused].filter(([, group]) => group.length >= FOLD_AT));
  const single = matching.filter((problem) => problem.code !== 'unused' || !folded.has(fileOf(problem)));

  return (
    <section class="scroll" aria-label="Problems" tabIndex={0}>
      <ul class="problems">
        {single.slice(0, limit).map((problem, position) => (
          <ProblemItem key={`${position} ${problem.code}`} problem={problem} />
        ))}
        {single.length > limit && (
          <li class="problem">
            <button type="button" onClick={() => setLimit(limit + PAGE)}>
              Show more ({single.length - limit} left)
            </button>
          </li>
        )}
        {[...folded].slice(0, PAGE).map(([file, group]) => (
          <Unused key={file} file={file} names={group.flatMap(({ names }) => names)} />
        ))}
      </ul>
    </section>
  );
}

function Unused({ file, names }: { file: string; names: string[] }): JSX.Element {
  const [open, setOpen] = useState(false);
  return (
    <li class="problem is-info" data-code="unused">
      <SeverityIcon severity="info" />
      <details class="message" onToggle={(event) => setOpen(event.currentTarget.open)}>
        <summary>
          Nothing on this page uses {plural(names.length, 'name')} from {file}.{' '}
          <span class="code">unused</span>
        </summary>
        <p class="names">
          {open && names.slice(0, 1000).map((name) => <NameLink key={name} name={name} />)}
          {open && names.length > 1000 && `and ${names.length - 1000} more`}
        </p>
      </details>
    </li>
  );
}
