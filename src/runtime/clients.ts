import { isValue } from '../emulation.ts';
import { FEATURES, isFeatureName } from '../features.ts';
import type { Emulation, Host, Settings } from '../protocol.ts';
import { isCustomName } from '../query/ast.ts';

/** One who uses the evaluator: the extension, `attach`, a script tag. Each has settings of its own. */
export interface Client {
  settings: Settings;
  host: Host;
}

/** The settings of all clients as one. Where two emulate the same name, the one that came later wins. */
export function mergeSettings(clients: Iterable<Client>): Settings {
  const all = [...clients].map(({ settings }) => settings);
  const emulation: Emulation = {};
  for (const [name, value] of all.flatMap((settings) => Object.entries(settings.emulation))) {
    const valid = isFeatureName(name)
      ? FEATURES[name].values.some((each) => each === value)
      : isCustomName(name) && isValue(value);
    if (valid) emulation[name] = value;
  }
  return {
    emulation,
    invertPixels: all.some(({ invertPixels }) => invertPixels),
    enabled: all.length > 0 && all.every(({ enabled }) => enabled),
  };
}
