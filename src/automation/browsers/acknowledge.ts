// Firefox holds a small message back until the one before it is acknowledged (Nagle's algorithm), and the system
// delays that by about 40 ms unless it has something to send. So each answer that follows an event would be that late.
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';
import type { Browser } from 'puppeteer-core';

/** An empty WebSocket pong, which needs no answer (RFC 6455, 5.5.3). Firefox refuses a mask of zeros. */
const PONG = Uint8Array.of(0x8a, 0x80, 1, 1, 1, 1);

/** Puppeteer keeps its socket to itself, but Node announces each new one here. */
const NEW_SOCKETS = 'net.client.socket';

/** Starts a browser that is driven over a WebSocket, and answers whatever it sends, so that it never waits. */
export async function withoutDelayedAcks(launch: () => Promise<Browser>): Promise<Browser> {
  const sockets: Socket[] = [];
  const note = (message: unknown): void => {
    sockets.push((message as { socket: Socket }).socket);
  };
  subscribe(NEW_SOCKETS, note);
  const browser = await launch().finally(() => unsubscribe(NEW_SOCKETS, note));
  const port = Number(new URL(browser.wsEndpoint()).port);
  const socket = sockets.find(({ remotePort }) => remotePort === port);
  socket?.on('data', () => socket.writable && socket.write(PONG));
  return browser;
}
