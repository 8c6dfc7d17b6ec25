import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Location, Settings } from '../src/protocol.ts';
import type { Controls } from './connection/controls.ts';
import type { Feed } from './connection/feed.ts';

/** What any part of the interface can read and do. */
export interface Panel {
  controls: Controls;
  feed: Feed;
  settings: Settings;
  /** Shows a definition, by its id. */
  reveal(id: string): void;
  /** The id of the definition that a name stands for, if it has one. */
  idOf(name: string): string | undefined;
  open(location: Location): void;
}

export const PanelContext = createContext<Panel | null>(null);

export const usePanel = (): Panel => useContext(PanelContext) as Panel;
