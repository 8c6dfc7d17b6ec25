import { emulationError } from '../../features/requests.ts';
import { featureOf } from '../../features/table.ts';
import type { ClientHost, Emulation, Settings } from '../../report/handle.ts';

/** One who uses the evaluator: the extension, `attach`, a script tag. Each has settings of its own. */
export interface Client {
  settings: Settings;
  host: ClientHost;
}

/** The settings of all clients as one. Where two emulate the same name, the one that came later wins. */
export function mergeSettings(clients: Iterable<Client>): Settings {
  const all = [...clients].map(({ settings }) => settings);
  const emulation: Emulation = {};
  for (const [name, value] of all.flatMap((settings) => Object.entries(settings.emulation))) {
    // A frame has a viewport of its own.
    if (featureOf(name)?.ofViewport && window !== top) continue;
    if (value !== null && !emulationError(name, value)) emulation[name] = value;
  }
  return {
    emulation,
    invertPixels: all.some(({ invertPixels }) => invertPixels),
    enabled: all.length > 0 && all.every(({ enabled }) => enabled),
  };
}
