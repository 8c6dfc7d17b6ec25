// A closed shadow root that the parser made is out of every script's reach. The browser's protocol can see it.
import type { CDPSession, Frame, Protocol } from 'puppeteer-core';
import { EVALUATOR } from './scripts.ts';

const FOLLOW = `function (root) { ${EVALUATOR}?.follow(root); }`;

interface BidiNode {
  sharedId: string;
  value?: { mode?: string; shadowRoot?: BidiNode | null; children?: BidiNode[] };
}

interface BidiConnection {
  send(method: string, parameters: object): Promise<{ result: { result?: BidiNode } }>;
}

/** Puppeteer has no public way to a frame's protocol session. Should these go, such roots are only not found. */
interface Internals {
  client?: CDPSession;
  browsingContext?: { id: string };
}

/** Shows the frame's evaluator its closed shadow roots. Never rejects. */
export async function followClosedRoots(frame: Frame): Promise<void> {
  const { client, browsingContext } = frame as Internals;
  try {
    const { connection } = frame.page().browser() as { connection?: BidiConnection };
    if (browsingContext && connection) await throughBidi(connection, browsingContext.id);
    else if (client) await throughCdp(client, frame);
  } catch {
    // The frame has navigated, or its DOM is deeper than the protocol can carry.
  }
}

async function throughCdp(client: CDPSession, frame: Frame): Promise<void> {
  const handle = await frame.evaluateHandle('document');
  const { node } = await client.send('DOM.describeNode', {
    objectId: handle.remoteObject().objectId,
    depth: -1,
    pierce: true,
  });
  await handle.dispose();
  const queue: Protocol.DOM.Node[] = [node];
  for (const { shadowRootType, backendNodeId, children = [], shadowRoots = [] } of queue) {
    for (const each of [...shadowRoots, ...children]) queue.push(each);
    if (shadowRootType !== 'closed') continue;
    const { objectId } = (await client.send('DOM.resolveNode', { backendNodeId })).object;
    await client.send('Runtime.callFunctionOn', {
      objectId,
      functionDeclaration: FOLLOW,
      arguments: [{ objectId }],
    });
    if (objectId) await client.send('Runtime.releaseObject', { objectId });
  }
}

async function throughBidi(connection: BidiConnection, context: string): Promise<void> {
  const common = { target: { context }, awaitPromise: false };
  const serializationOptions = { maxDomDepth: null, includeShadowTree: 'all' };
  const { result } = await connection.send('script.evaluate', {
    ...common,
    expression: 'document',
    serializationOptions,
  });
  const queue = result.result ? [result.result] : [];
  for (const { sharedId, value } of queue) {
    for (const each of [value?.shadowRoot, ...(value?.children ?? [])]) if (each) queue.push(each);
    if (value?.mode !== 'closed') continue;
    await connection.send('script.callFunction', {
      ...common,
      functionDeclaration: FOLLOW,
      arguments: [{ sharedId }],
    });
  }
}
