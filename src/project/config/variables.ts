import type { ConfigValue } from './values.ts';

/** One scope of a script. */
export class Variables {
  readonly own = new Map<string, ConfigValue>();

  constructor(readonly parent: Variables | null = null) {}

  holderOf(name: string): Variables | undefined {
    return this.own.has(name) ? this : this.parent?.holderOf(name);
  }
}
