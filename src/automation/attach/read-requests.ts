import { setTimeout as delay } from 'node:timers/promises';
import type { ReadRequest } from './client.ts';
import type { Driver, Frame } from './driver.ts';
import { originOf } from './origins.ts';
import { answerScript, callQueue } from './scripts.ts';
import type { SheetReader } from './sheet-reader.ts';

/** After this many failures in a row, a frame is left alone until it navigates. */
const MAX_FAILURES = 5;

function isReadRequest(value: unknown): value is ReadRequest {
  const { id, documentKey, request } = Object(value) as Partial<ReadRequest>;
  return (
    typeof id === 'number' &&
    typeof documentKey === 'string' &&
    typeof request?.url === 'string' &&
    URL.canParse(request.url) &&
    typeof request.encoding === 'string'
  );
}

/** Collects the requests in each frame's queue, and brings the answers. */
export class ReadRequests {
  readonly #rounds = new WeakMap<Frame, object>();
  #closed = false;
  readonly #id: string;
  readonly #reader: SheetReader;

  readonly #driver: Driver;

  constructor(id: string, driver: Driver, reader: SheetReader) {
    this.#driver = driver;
    this.#id = id;
    this.#reader = reader;
  }

  serves(frame: Frame): boolean {
    return this.#rounds.has(frame);
  }

  /** Starts anew for the frame's current document. */
  readonly serve = async (frame: Frame): Promise<void> => {
    const round = {};
    this.#rounds.set(frame, round);
    const isCurrent = (): boolean =>
      !this.#closed && !this.#driver.isDetached(frame) && this.#rounds.get(frame) === round;
    for (let failures = 0; failures < MAX_FAILURES && isCurrent(); ) {
      // The call fails when the document goes, and when the protocol times out.
      const requests: unknown = await this.#evaluate(
        frame,
        callQueue(this.#id, 'collect', this.#reader.hasPolicy(frame), frame.url()),
      );
      if (!Array.isArray(requests)) {
        await delay(10 * 2 ** failures++, null, { ref: false });
        continue;
      }
      failures = 0;
      for (const request of requests.slice(0, 5000).filter(isReadRequest)) this.#answer(frame, request);
    }
  };

  close(): void {
    this.#closed = true;
  }

  async #answer(frame: Frame, asked: ReadRequest): Promise<void> {
    const origin = originOf(frame);
    // Puppeteer's record of the URL can lag behind the document. `location` can't, and a page can't forge it.
    const isSameDocument = frame.url().startsWith('http')
      ? `location.origin === ${JSON.stringify(origin)}`
      : 'true';
    const result = await this.#reader.read(asked.request, origin).catch(() => null);
    // What was read for one origin must not reach a document that has taken its place.
    if (origin === originOf(frame))
      await this.#evaluate(frame, `${isSameDocument} && ${answerScript(this.#id, asked, result)}`);
  }

  #evaluate(frame: Frame, expression: string): Promise<unknown> {
    return this.#driver.evaluate(frame, expression).catch(() => undefined);
  }
}
