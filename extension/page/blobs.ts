import { toSheetText } from '../../src/download/sheet-text.ts';
import { LIMITS } from '../../src/report/limits.ts';
import type { SheetRequest, SheetResult } from '../../src/report/sheet-result.ts';
import { guard } from '../../src/runtime/guard.ts';
import { patch } from '../../src/runtime/patch.ts';

/**
 * Keeps the latest blobs of CSS that the page has made URLs for. A page often revokes such a URL once its link has it,
 * and a fetch would then fail and log an error. Returns a function that reads one, or gives null for any other URL.
 */
export function keepSheetBlobs(): (request: SheetRequest) => Promise<SheetResult> | null {
  const blobs = new Map<string, Blob>();
  let size = 0;
  patch(URL, 'createObjectURL', 'value', (native, self, args) => {
    const url: string = Reflect.apply(native, self, args);
    guard(() => {
      const [blob] = args;
      if (!(blob instanceof Blob) || !blob.type.startsWith('text/css') || blob.size > LIMITS.sheetSize)
        return;
      blobs.set(url, blob);
      size += blob.size;
      for (const [oldest, { size: freed }] of blobs) {
        if (size <= LIMITS.sheetSize) break;
        blobs.delete(oldest);
        size -= freed;
      }
    });
    return url;
  });

  const read = async (blob: Blob, request: SheetRequest): Promise<SheetResult> => {
    const bytes = new Uint8Array(await blob.arrayBuffer());
    const headers = new Headers({ 'content-type': blob.type });
    return toSheetText({ bytes, url: request.url, headers }, request, 'css-only');
  };
  return (request) => {
    const blob = blobs.get(request.url);
    return blob ? read(blob, request) : null;
  };
}
