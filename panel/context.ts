import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Settings } from '../src/report/handle.ts';
import type { Location } from '../src/report/report.ts';
import type { Controls } from './connection/controls.ts';
import type { Feed } from './connection/feed.ts';

/** What any part of the panel or the pane can read and do. */
export interface Surface {
  controls: Controls;
  settings: Settings;
  /** Shows a definition, by its id. */
  reveal(id: string): void;
  /** The id of the definition that a name stands for, if it has one. */
  idOf(name: string): string | undefined;
  open(location: Location): void;
  /** Says why an action came to nothing. An empty text takes that back. */
  warn(text: string): void;
}

export interface Panel extends Surface {
  feed: Feed;
}

export const SurfaceContext = createContext<Surface | null>(null);

export const useSurface = (): Surface => useContext(SurfaceContext) as Surface;

/** For the parts that only the panel has. */
export const usePanel = (): Panel => useContext(SurfaceContext) as Panel;
