function quantile(samples, share) {
  const sorted = samples.toSorted((a, b) => a - b);
  const position = (sorted.length - 1) * share;
  const low = sorted[Math.floor(position)];
  return low + (sorted[Math.ceil(position)] - low) * (position % 1);
}

const median = (samples) => quantile(samples, 0.5);
const round = (value) =>
  (Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3))).toLocaleString('en');

/** The median, and the quartiles where the samples differ. */
function summary(samples, unit) {
  const [low, high] = [0.25, 0.75].map((share) => round(quantile(samples, share)));
  return `${round(median(samples))} ${unit}${low === high ? '' : ` (${low}–${high})`}`;
}

export function formatCell(row) {
  if (!row) return 'not measured';
  const { samples, unit, against, atMost, note } = row;
  const figure = against ? median(samples) / median(against.samples) : median(samples);
  const text = against
    ? `**${figure.toFixed(2)} ×**: ${summary(samples, unit)} against ${summary(against.samples, unit)}`
    : `**${summary(samples, unit)}**`;
  return [text, note, figure > atMost && 'over the target'].filter(Boolean).join('; ');
}

/** A Markdown table with one column for each browser. */
export function formatTable(columns) {
  const byLabel = new Map(columns.flatMap(({ rows }) => rows.map((row) => [row.label, row])));
  const lines = [...byLabel.values()].map(({ label, against, atMost, unit }) => [
    against ? `${label}, against ${against.label}` : label,
    atMost === undefined ? '' : `≤ ${round(atMost)} ${against ? '×' : unit}`,
    ...columns.map(({ rows }) => formatCell(rows.find((row) => row.label === label))),
  ]);
  const head = ['measure', 'target', ...columns.map(({ title }) => title)];
  return [head, head.map(() => '---'), ...lines].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
