// Scripts compare attributes with what they expect, as React does when it hydrates. So they get the authored text.
import { toAuthoredText } from '../authored-text.ts';
import { patch, type Wrapper } from '../patch.ts';

let patched = false;

const readAuthored: Wrapper<object> = (native, self, args) => {
  const value = Reflect.apply(native, self, args);
  return value && toAuthoredText(value);
};

/** Called before an attribute is rewritten, so that a page with no such attribute doesn't pay for it. */
export function patchAttributeGetters(): void {
  if (patched) return;
  patched = true;
  for (const name of ['getAttribute', 'getAttributeNS'])
    patch<object>(Element.prototype, name, 'value', readAuthored);
  for (const { prototype } of [HTMLSourceElement, HTMLImageElement, HTMLMetaElement, Attr])
    for (const name of ['media', 'sizes', 'value']) patch<object>(prototype, name, 'get', readAuthored);
}
