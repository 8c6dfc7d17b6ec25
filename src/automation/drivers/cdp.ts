// What the drivers do through Chromium's own protocol.
import type { Protocol } from 'puppeteer-core';
import type { NativeMedia } from '../attach/driver.ts';
import { nativeValuesScript } from '../attach/scripts.ts';

export type Send = (method: string, parameters?: object) => Promise<unknown>;

/** Both libraries would mark the call as a user's gesture, and the page could then ask before it unloads, or play sound. */
export async function evaluateByCdp(send: Send, expression: string, contextId?: number): Promise<unknown> {
  const { result, exceptionDetails } = (await send('Runtime.evaluate', {
    expression,
    contextId,
    returnByValue: true,
    awaitPromise: true,
  })) as Protocol.Runtime.EvaluateResponse;
  if (exceptionDetails) throw new Error(exceptionDetails.exception?.description ?? exceptionDetails.text);
  return result.value;
}

/** Asks in a world of its own, where neither the page nor the evaluator has replaced `matchMedia`. */
export async function nativeMediaByCdp(send: Send, features: readonly string[]): Promise<NativeMedia> {
  const { frameTree } = (await send('Page.getFrameTree')) as Protocol.Page.GetFrameTreeResponse;
  const world = (await send('Page.createIsolatedWorld', {
    frameId: frameTree.frame.id,
  })) as Protocol.Page.CreateIsolatedWorldResponse;
  const values = await evaluateByCdp(
    send,
    nativeValuesScript(features, 'matchMedia'),
    world.executionContextId,
  );
  return Object.fromEntries(values as [string, string][]);
}

/** Without a context, it covers the session's top frame and the frames inside it that share its process. */
export async function withClosedRootsByCdp(
  send: Send,
  declaration: string,
  contextId?: number,
): Promise<void> {
  const objectGroup = `closed roots ${Math.random()}`;
  const { result } = (await send('Runtime.evaluate', {
    expression: 'document',
    contextId,
    objectGroup,
  })) as Protocol.Runtime.EvaluateResponse;
  const { node } = (await send('DOM.describeNode', {
    objectId: result.objectId,
    depth: -1,
    pierce: true,
  })) as Protocol.DOM.DescribeNodeResponse;
  const queue = [node];
  for (const { shadowRootType, backendNodeId, contentDocument, children = [], shadowRoots = [] } of queue) {
    for (const each of [...shadowRoots, ...children]) queue.push(each);
    if (contentDocument && contextId === undefined) queue.push(contentDocument);
    if (shadowRootType !== 'closed') continue;
    const { object } = (await send('DOM.resolveNode', {
      backendNodeId,
      objectGroup,
    })) as Protocol.DOM.ResolveNodeResponse;
    const { objectId } = object;
    await send('Runtime.callFunctionOn', {
      objectId,
      functionDeclaration: declaration,
      arguments: [{ objectId }],
    });
  }
  await send('Runtime.releaseObjectGroup', { objectGroup });
}
