import { isValue } from '../emulation.ts';
import { FEATURES, isFeatureName } from '../features.ts';
import type { Emulation, Host, Settings } from '../protocol.ts';
import { isCustomName } from '../query/ast.ts';

/** Those who use the evaluator: the extension, `attach`, a script tag. Each has settings of its own. */
export class Clients {
  readonly #clients = new Map<string, { settings: Settings; host: Host }>();

  get size(): number {
    return this.#clients.size;
  }

  get hosts(): Host[] {
    return [...this.#clients.values()].map(({ host }) => host);
  }

  get(id: string): { settings: Settings; host: Host } | undefined {
    return this.#clients.get(id);
  }

  set(id: string, settings: Settings, host?: Host): void {
    this.#clients.set(id, { settings, host: host ?? this.#clients.get(id)?.host ?? {} });
  }

  delete(id: string): void {
    this.#clients.delete(id);
  }

  /** The settings of all as one. Where two emulate the same name, the one that came later wins. */
  merged(): Settings {
    const all = [...this.#clients.values()].map(({ settings }) => settings);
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
}
