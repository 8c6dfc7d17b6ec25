// The requests that each frame's present document has made, as the background reports them.
import type { RequestNews } from '../../extension/side-by-side.ts';
import { BoundedMap } from '../../src/collections/maps.ts';
import type { PageRequest } from '../../src/layout/search/tab.ts';

const MAX_REQUESTS = 5000;

export class FrameRequests {
  readonly #all = new BoundedMap<string, PageRequest & { frameId: number }>(MAX_REQUESTS);

  take(news: RequestNews): void {
    const { requestId } = news;
    if (news.type === 'started') {
      const { frameId, url, kind } = news;
      this.#all.set(requestId, { frameId, url, kind, startedAt: Date.now() });
      return;
    }
    const request = this.#all.get(requestId);
    if (request && !request.endedAt) Object.assign(request, { endedAt: Date.now(), status: news.status });
  }

  /** `since` is by `Date.now()`. */
  of(frameId: number | undefined, since: number): PageRequest[] {
    return [...this.#all.values()].filter((each) => each.frameId === frameId && each.startedAt >= since);
  }
}
