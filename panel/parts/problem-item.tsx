import type { JSX } from 'preact';
import type { Problem } from '../../src/report/report.ts';
import { usePanel } from '../context.ts';
import { NameLink, SourceLink } from './links.tsx';

export const SeverityIcon = ({ severity }: Pick<Problem, 'severity'>): JSX.Element => (
  <span class={`icon is-${severity}`} role="img" aria-label={severity}>
    {{ error: '✕', warning: '!', info: 'i' }[severity]}
  </span>
);

/** The message, with each name in it set as code. */
export const Message = ({ text }: { text: string }): JSX.Element => (
  <>
    {text
      .split(/(--[^\s,;:.()'"?]+)/, 400)
      .map((part, index) => (index % 2 ? <NameLink key={part} name={part} /> : part))}
  </>
);

/** The page names the URL, so it is shown in full beside the button. */
function Allow({ url }: { url: string }): JSX.Element | null {
  const { controls, feed } = usePanel();
  const frame = feed.state.frames.find(({ frameId }) => frameId === feed.state.frameId);
  if (!frame || frame.origin === 'null' || !/^(?:https?|file):/.test(url)) return null;
  const allow = async (): Promise<void> => {
    const origin = await feed.origin();
    if (origin && origin !== 'null') controls.allow({ origin, url });
  };
  return (
    <p class="allow">
      <button type="button" onClick={allow}>
        Read this sheet
      </button>{' '}
      The extension will fetch <code>{url}</code> without cookies. The page will then see its text.
    </p>
  );
}

export function ProblemItem({ problem }: { problem: Problem }): JSX.Element {
  const { severity, code, message, location, allow } = problem;
  return (
    <li class={`problem is-${severity}`} data-code={code}>
      <SeverityIcon severity={severity} />
      <div class="message">
        <span class="where">
          <SourceLink location={location} />
        </span>
        <Message text={message} /> <span class="code">{code}</span>
        {allow && <Allow url={allow} />}
      </div>
    </li>
  );
}

export const ProblemItems = ({ problems }: { problems: Problem[] }): JSX.Element | null =>
  problems.length ? (
    <ul class="problems">
      {problems.map((problem, index) => (
        <ProblemItem key={`${index} ${problem.code}`} problem={problem} />
      ))}
    </ul>
  ) : null;
