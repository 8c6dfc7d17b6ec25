import type { JSX } from 'preact';
import type { Location } from '../../src/report/report.ts';
import { useSurface } from '../context.ts';
import { showFile } from '../wording.ts';

export function SourceLink({
  location,
  tabIndex,
}: {
  location: Location | null;
  tabIndex?: number;
}): JSX.Element | null {
  const { open } = useSurface();
  if (!location) return null;
  const { url, line, column } = location;
  const onClick = (event: Event): void => {
    event.stopPropagation();
    open(location);
  };
  return (
    <button
      type="button"
      class="link source"
      title={`${url.slice(0, 300)}:${line}:${column}`}
      tabIndex={tabIndex}
      onClick={onClick}
    >
      <span class="file">{showFile(location)}</span>:{line}
    </button>
  );
}

/** A name that leads to its definition, or plain text if it has none. */
export function NameLink({
  name,
  id,
  text = name,
}: {
  name: string;
  id?: string;
  text?: string;
}): JSX.Element {
  const { idOf, reveal } = useSurface();
  const target = id ?? idOf(name);
  if (target === undefined) return <code>{text}</code>;
  return (
    <button type="button" class="link name" onClick={() => reveal(target)}>
      {text}
    </button>
  );
}
