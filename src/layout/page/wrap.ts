type Native = (...args: never[]) => unknown;

/** Stands in for a function. `call` calls that with the given arguments, or else with the same. */
export type Wrapper = (call: (args?: unknown[]) => unknown, args: unknown[], self: unknown) => unknown;

/** Wraps a method, a constructor or a getter, if the browser has it. Returns what undoes that. */
export function wrap(target: object | undefined, name: string, wrapper: Wrapper): () => void {
  const descriptor = target && Object.getOwnPropertyDescriptor(target, name);
  if (!descriptor?.configurable) return () => {};
  const part = descriptor.get ? 'get' : 'value';
  const proxy = new Proxy(descriptor[part] as Native, {
    apply: (native, self, args) => wrapper((given = args) => Reflect.apply(native, self, given), args, self),
    construct: (native, args, type) =>
      wrapper((given = args) => Reflect.construct(native, given, type), args, undefined) as object,
  });
  Object.defineProperty(target, name, { ...descriptor, [part]: proxy });
  return () => {
    // What the page has put there since is the page's to keep.
    if (Object.getOwnPropertyDescriptor(target, name)?.[part] === proxy)
      Object.defineProperty(target, name, descriptor);
  };
}
