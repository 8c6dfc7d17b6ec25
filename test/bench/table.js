function quantile(samples, share) {
  const sorted = samples.toSorted((a, b) => a - b);
  const position = (sorted.length - 1) * share;
  const low = sorted[Math.floor(position)];
  return low + (sorted[Math.ceil(position)] - low) * (position % 1);
}

const median = (samples) => quantile(samples, 0.5);
const round = (value) =>
  (Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3))).toLocaleString('en');

const amount = (value, unit) => `${round(value)} ${value === 1 && unit === 'frames' ? 'frame' : unit}`;

/** The median, and the quartiles where the samples differ. */
function summary(samples, unit) {
  const [low, high] = [0.25, 0.75].map((share) => round(quantile(samples, share)));
  return `${amount(median(samples), unit)}${low === high ? '' : ` (${low}–${high})`}`;
}

/** Two variants that took turns are compared round by round, so that a slow stretch of the machine cancels out. */
const ratiosOf = ({ samples, against }) =>
  samples.map(
    (sample, index) =>
      sample / (against.samples.length === samples.length ? against.samples[index] : median(against.samples)),
  );

/** The median ratio, or the one median where there is nothing to compare with. */
const figureOf = (row) => median(row.against ? ratiosOf(row) : row.samples);

/** Half the width of the median's 95% confidence interval, by the ranks of the samples. */
function marginOf(samples) {
  const reach = Math.min(0.5, 0.98 / Math.sqrt(samples.length));
  return (quantile(samples, 0.5 + reach) - quantile(samples, 0.5 - reach)) / 2;
}

/** The figure alone, in bold where it is over its target. */
function formatFigure(row) {
  if (!row) return '';
  const figure = figureOf(row);
  const text = row.against ? `${figure.toFixed(2)} ×` : amount(figure, row.unit);
  return figure > row.atMost ? `**${text}**` : text;
}

/** The figure with the samples behind it. */
export function formatDetail(row) {
  const { samples, unit, against, atMost, note } = row;
  const text = against
    ? `${formatFigure(row)} ± ${marginOf(ratiosOf(row)).toFixed(2)}, ${summary(samples, unit)} against ${summary(against.samples, unit)}`
    : summary(samples, unit);
  return [text.replaceAll('**', ''), note, figureOf(row) > atMost && 'over the target']
    .filter(Boolean)
    .join('; ');
}

/** A Markdown table with one column for each browser. */
export function formatTable(columns) {
  const byLabel = new Map(columns.flatMap(({ rows }) => rows.map((row) => [row.label, row])));
  const lines = [...byLabel.values()].map(({ label, against, atMost, unit }) => [
    label,
    against?.label ?? '',
    atMost === undefined ? '' : `≤ ${round(atMost)} ${against ? '×' : unit}`,
    ...columns.map(({ rows }) => formatFigure(rows.find((row) => row.label === label))),
  ]);
  const head = ['measure', 'against', 'target', ...columns.map(({ title }) => title)];
  return [head, head.map(() => '---'), ...lines].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
