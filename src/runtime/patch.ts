// biome-ignore lint/suspicious/noExplicitAny: a patch passes on whatever the page gave it
export type Wrapper<Self> = (native: (...args: any[]) => any, self: Self, args: any[]) => unknown;

/**
 * Wraps a method, getter or setter. A proxy keeps the name, the length and the `[native code]` of the original.
 * The wrapper must call the original for its result and its exceptions, and guard its own work.
 */
export function patch<Self extends object>(
  target: Self | undefined,
  name: string,
  part: 'value' | 'get' | 'set',
  apply: Wrapper<Self>,
): void {
  const descriptor = target && Object.getOwnPropertyDescriptor(target, name);
  if (!descriptor?.[part] || !descriptor.configurable) return;
  Object.defineProperty(target, name, { ...descriptor, [part]: new Proxy(descriptor[part], { apply }) });
}
