// What all the frames can emulate at once, each at its own width.
import type { Emulation } from '../../src/report/handle.ts';
import type { State } from '../../src/report/report.ts';

export interface NamedEmulation {
  label: string;
  emulation: Emulation;
  /** The page has no query for it, and may have a class or an attribute. */
  setsDarkTheme?: boolean;
}

export const AS_IN_PANEL = 'as in the panel';

const DARK: NamedEmulation = {
  label: 'dark',
  emulation: { 'prefers-color-scheme': 'dark' },
  setsDarkTheme: true,
};

/** A frame has a size of its own. */
export function emulationOfPanel({ width, height, ...emulation }: Emulation): NamedEmulation | undefined {
  return Object.keys(emulation).length ? { label: AS_IN_PANEL, emulation } : undefined;
}

/** One for each way in which a variant differs from its layout, and always one for dark. */
export function emulationsOf(states: State[]): NamedEmulation[] {
  const layouts = states.filter(({ kind }) => kind === 'layout');
  const byLabel = new Map<string, NamedEmulation>();
  const ordinary = layouts[0]?.emulation ?? {};
  const seen = new Set(['{}']);
  for (const { label: whole, emulation: all } of states) {
    const emulation = Object.fromEntries(
      Object.entries(all).filter(([key, value]) => value !== ordinary[key]),
    );
    if (seen.has(JSON.stringify(emulation))) continue;
    seen.add(JSON.stringify(emulation));
    const layout = layouts.findLast((each) => whole.startsWith(`${each.label}-`));
    const short = layout ? whole.slice(layout.label.length + 1) : whole;
    const label = byLabel.has(short) ? whole : short;
    byLabel.set(label, { label, emulation });
  }
  const all = [...byLabel.values()];
  const hasDark = all.some(({ emulation }) => emulation['prefers-color-scheme'] === 'dark');
  return hasDark || byLabel.has(DARK.label) ? all : [...all, DARK];
}
