import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { addTo } from '../../src/collections/maps.ts';
import { plural } from '../../src/report/phrases.ts';
import type { Problem } from '../../src/report/report.ts';
import type { Row } from '../../src/report/snapshot.ts';
import { NameLink } from '../parts/links.tsx';
import { ProblemItem, ProblemItems, SeverityIcon } from '../parts/problem-item.tsx';
import { showFile } from '../wording.ts';

const PAGE = 200;
/** From this many on, a file's unused names take one line. */
const FOLD_AT = 3;

interface Props {
  problems: Problem[];
  /** The unused definitions of each library. */
  libraries: Map<string, Row[]>;
  filter: string;
}

export function Problems({ problems, libraries, filter }: Props): JSX.Element {
  const [limit, setLimit] = useState(PAGE);
  const words = filter.toLowerCase().split(/\s+/);
  const matching = problems.filter(({ message, code, severity, location }) => {
    const text = `${message} ${code} ${severity} ${location ? showFile(location) : ''}`.toLowerCase();
    return words.every((word) => text.includes(word));
  });
  if (!matching.length)
    return <p class="state">{problems.length ? 'No problem matches the filter.' : 'No problems.'}</p>;

  const fileOf = ({ location }: Problem): string => (location ? showFile(location) : 'script');
  const unusedNames = new Set([...libraries.values()].flat().map(({ name }) => name));
  // What is wrong with a library's name that nothing uses is no concern of this page. An error is never folded.
  const isAboutUnused = (problem: Problem): boolean =>
    problem.code === 'unused' ||
    (problem.severity !== 'error' &&
      libraries.has(fileOf(problem)) &&
      problem.names.some((name) => unusedNames.has(name)));
  const byFile = new Map<string, Problem[]>();
  for (const problem of matching) if (isAboutUnused(problem)) addTo(byFile, fileOf(problem), problem);
  const folded = new Map([...byFile].filter(([, group]) => group.length >= FOLD_AT));
  const single = matching.filter((problem) => !isAboutUnused(problem) || !folded.has(fileOf(problem)));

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
          <Unused
            key={file}
            file={file}
            problems={group}
            library={filter ? undefined : libraries.get(file)}
          />
        ))}
      </ul>
    </section>
  );
}

function Unused({
  file,
  problems,
  library,
}: {
  file: string;
  problems: Problem[];
  library: Row[] | undefined;
}): JSX.Element {
  // A name that only unused ones read has no problem of its own, and the list of names counts it too.
  const names = library
    ? [...new Set(library.map(({ name }) => name))]
    : problems.flatMap((problem) => (problem.code === 'unused' ? problem.names : []));
  const others = problems.filter(({ code }) => code !== 'unused');
  const [open, setOpen] = useState(false);
  return (
    <li class="problem is-info" data-code="unused">
      <SeverityIcon severity="info" />
      <details class="message" onToggle={(event) => setOpen(event.currentTarget.open)}>
        <summary>
          Nothing on this page uses {plural(names.length, 'name')} from {file}.{' '}
          {others.length > 0 && `They have ${plural(others.length, 'other problem')}. `}
          <span class="code">unused</span>
        </summary>
        <p class="names">
          {open && names.slice(0, 1000).map((name) => <NameLink key={name} name={name} />)}
          {open && names.length > 1000 && `and ${names.length - 1000} more`}
        </p>
        {open && <ProblemItems problems={others.slice(0, PAGE)} />}
      </details>
    </li>
  );
}
