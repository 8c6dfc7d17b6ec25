// What passes between the page, which measures, and the search, which decides where.

import type { Emulation } from '../report/handle.ts';
import type { Cause, Location } from '../report/report.ts';
import type { StylesInUse, Toggles } from '../report/styles.ts';

export const LAYOUT_CODES = [
  'overflow',
  'clipped',
  'overlap',
  'protrusion',
  'small-range',
  'invisible',
] as const;

export type LayoutCode = (typeof LAYOUT_CODES)[number];

/** From this width up a scrollbar takes room, as on a desktop. */
export const DESKTOP_WIDTH = 1024;

/** In CSS pixels. */
export interface Size {
  width: number;
  height: number;
}

/** In CSS pixels, from the corner of the viewport. */
export interface Rect {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** An element, for code and for people. */
export interface Named {
  /** Finds it. ` >>> ` leads into a shadow tree or a frame. */
  selector: string;
  /** Such as `button#pay`. */
  label: string;
}

/** Something that looks wrong at one size. */
export interface Finding {
  code: LayoutCode;
  /** The same at every width and in every load, and for all copies of one component. */
  key: string;
  /** Where in the page it is, outermost first, in names that outlast an edit. Its identity is made of this. */
  place: string[];
  /** The content first, then what covers, cuts or fails to hold it, and then more such content. */
  elements: Named[];
  /** How many of the elements are the content and what harms it: 1 or 2. */
  parts: number;
  /** The start of the content's text. */
  text: string;
  /** How bad it is, in pixels, and how many elements have it. */
  amount: number;
  count: number;
  /** Words for the message, such as two colours. */
  detail?: string;
  /** It counts once every key in one of these lists has been sound in some sample. An empty list needs nothing. */
  needs: number[][];
  /** Pages hide text in this way on purpose, so it counts only in a state with reduced motion. */
  isTransparent?: boolean;
}

/** Where an element stands in the tree of those that have something to see in them. */
export type Extent = [key: number, parent: number];

/** A control that says that it opens something. */
export interface Opener {
  selector: string;
  /** Its text, for people. */
  label: string;
  /** Only `click` runs the page's scripts. */
  how: 'click' | 'details' | 'checkbox' | 'hover';
  /** The same for its copies, and in every load. */
  key: string;
  /** The same on each page that has the very same control and content. Empty where that can't be told. */
  signature: string;
  /** It says nothing, and is taken for a menu button only where a navigation is hidden. */
  isGuess?: boolean;
  /** Its names say that it is a menu button. */
  isHamburger?: boolean;
  isInNavigation: boolean;
  /** For `hover`: copies of the rules that apply then. */
  css?: string;
}

export interface SurveyOptions {
  toggles: Toggles;
  /** Selectors of more controls to press. */
  open: readonly string[];
}

export interface Survey {
  openers: Opener[];
  /** The links that are shown, and those of them that are in a navigation, each with its text. */
  links: string[];
  navigation: [url: string, text: string][];
  hidesNavigation: boolean;
}

export interface Sample {
  findings: Finding[];
  /** The keys of what is sound here, without those that this document has given before. */
  sound: number[];
  /** The faults that are too slight to report. */
  slight: Pick<Finding, 'code' | 'place'>[];
  /** Sentences on what could not be judged, and why. */
  undecided: string[];
  /** What could not be looked at: a frame of another origin, or all past a limit. */
  unseen: string[];
  isCutShort: boolean;
  /** On request. */
  extents?: Extent[];
  shape?: number;
  survey?: Survey;
  /** What was opened last has closed, or its control is not there at this size. */
  isClosed?: boolean;
  /** The page would have reloaded, or left, at a resize. */
  hasTriedToLeave?: boolean;
  /** A script has given what was opened its place, perhaps for another size. */
  isPlacedByScript?: boolean;
  /** In how many milliseconds the timers that the last resize has started are due. */
  timersDueIn: number;
}

/** CSS to try in the page. */
export interface Cure {
  /** Style rules, with no query around them. */
  css: string;
  /** The shadow host or the frame in which they belong. */
  host?: Named;
  /** It changes nothing where there is room. */
  isSelfLimiting?: boolean;
  /** Several other rules are better than this one. */
  isLastResort?: boolean;
}

export interface MeasureOptions extends Size {
  ignore: readonly string[];
  /** False where the colours on the screen are not those that the visitor gets, as in print. */
  withColours: boolean;
  withExtents?: boolean;
  withShape?: boolean;
  withSlight?: boolean;
  survey?: SurveyOptions;
  /** A diagnosis is to try no cures. */
  onlyCause?: boolean;
  /** Is applied for this one sample or diagnosis. */
  cure?: Cure;
}

/** The rule whose query starts a problem. */
export interface RuleAtBoundary {
  query: string;
  location: Location;
  /** The query starts there, and doesn't end there. */
  holdsAbove: boolean;
}

export interface Diagnosis {
  cause: Cause | null;
  /** The keys of all findings that are gone without the cause. */
  ends: string[];
  /** Each ends the finding at this size. The best comes first. */
  cures: Cure[];
  /** With one of these the box fits, and something in it still doesn't. */
  firstSteps: Cure[];
}

/** An attribute of the root element or the body. The value of `class` is added to those that it has. */
export interface Theme {
  name: string;
  value: string;
  isOnBody?: boolean;
}

/** How far a document has got with loading. */
export interface Status {
  origin: string;
  /** The first error that its scripts have thrown. */
  error: string;
  /** With its sheets, its fonts and its frames of the same origin. */
  isLoaded: boolean;
  /** Changes with the document's content, and with its rules. */
  content: number;
  rules: number;
  /** When its load event came and when it last changed, and the time now, by its own clock. */
  loadedAt: number;
  changedAt: number;
  now: number;
  /** The timers that are to fire, without those that go round and round. Null if they have not been watched. */
  timers: [delay: number, dueAt: number][] | null;
  /** `waiting` has a spinner or a skeleton. `loading` has nothing else, or says that it is busy. */
  look: 'blank' | 'loading' | 'waiting' | 'filled';
  hasScripts: boolean;
  /** The scripts of its workers, whose requests the browser may never report as ended. */
  workers: string[];
}

/** What kind of page a document is. */
export interface Description {
  url: string;
  /** The address that it was loaded from, which a router may since have replaced. */
  loadedFrom: string;
  httpStatus: number;
  /** Its heading, if that tells of an error and there is little else. */
  errorHeading: string;
  /** `form` is little more than a sign-in form. `field` has one password field among other things. */
  signIn: 'form' | 'field' | null;
  /** The dialog behind which the page lies. */
  dialog: Named | null;
}

/** What decides how a document has to be searched. */
export interface Traits {
  /** `listens`: its scripts follow media queries. `measures`: they read sizes, perhaps only once. */
  scripts: 'none' | 'ignore-size' | 'listens' | 'measures';
  /** Its scripts listen for changes of the size. */
  followsSize: boolean;
  /** The `width` of its viewport `<meta>`: a number, `device` for any other, or null if it has none. */
  viewport: number | 'device' | null;
  /** A dark theme that its sheets key on a class or an attribute. */
  theme: Theme | null;
  /** The same for pages with the same sheets. */
  sheets: string;
}

export interface Link {
  url: string;
  isAction: boolean;
  isInNavigation: boolean;
}

export interface RestOptions {
  /** How far down to go, in CSS pixels. */
  maxHeight: number;
  /** How long to wait for fonts and images, in milliseconds. */
  patience: number;
  /** Also makes all of the page show in one picture, the same each time. */
  isForPicture: boolean;
}

/** The measuring script, as others call it. */
export interface LayoutHandle {
  /** Call it before the page's first script. A page that `isSearched` also gets the scrollbars of its width. */
  watchFromStart(isSearched: boolean): void;
  status(): Status;
  /** Ends a load. A page that has been watched from the start can't leave at a later resize. */
  describe(): Description;
  /** Brings in what shows only on scrolling. Names the images, fonts and sheets that are still on their way. */
  bringToRest(options: RestOptions): Promise<string[]>;
  /** Hides these for good, and frees the page that one of them has made inert. */
  hide(selectors: readonly string[]): void;
  links(): Link[];
  traits(themes: StylesInUse['themes']): Traits;
  /** Whether a script has asked a media query, other than for a size, whose answer has changed since. */
  isStale(): boolean;
  hasTheme(theme: Theme): boolean;
  setTheme(theme: Theme | null): void;

  measure(options: MeasureOptions): Promise<Sample>;
  /** Undoes all that a search has done, once the page has this size again. Names what was open, and has closed since. */
  stop(size: Size): Promise<string[]>;
  /** What makes the page or its main area scroll sideways, as it is now. */
  overflow(): { pixels: number; element: Named; isOfPage: boolean; rect: Rect } | null;
  /** Names blocks of the last sample that had extents. */
  nameExtents(keys: number[]): { elements: Named[]; place: string[] };

  /** Comes to false if the control is not there at this size. After a click, the page can send nothing. */
  press(opener: Opener, size: Size): Promise<boolean>;
  /** Takes what has appeared since the press for what is open. Null if nothing has within so many milliseconds. */
  noteOpened(patience: number): Promise<{ links: Link[]; dependsOnHeight: boolean } | null>;
  /** Closes what was opened last. Comes to whether the page is as it was. */
  close(): Promise<boolean>;
  /** Lets the driver load a page in Firefox after a press or a resize. */
  allowLeaving(): void;

  /** These two try changes on a finding, and undo them. They need the inspector. Null if the finding isn't there. */
  diagnose(key: string, options: MeasureOptions): Promise<Diagnosis | null>;
  ruleAt(key: string, boundary: number, options: MeasureOptions): Promise<RuleAtBoundary | null>;
  /** Applies cures until the next call. */
  applyCures(cures: Cure[]): void;

  /** Scrolls to the first element that is shown, and says where they all are. */
  reveal(selectors: string[]): Promise<Rect[]>;
  /** Outlines the elements until the next call: the first with a solid line, the others dashed. */
  outline(selectors: string[]): void;
}

export type LayoutAnswer<Method extends keyof LayoutHandle> = Awaited<ReturnType<LayoutHandle[Method]>>;

/** Calls one of the measuring script's methods. */
export type Ask = <Method extends keyof LayoutHandle>(
  method: Method,
  ...args: Parameters<LayoutHandle[Method]>
) => Promise<LayoutAnswer<Method>>;

/** The colours of these states are the browser's or the printer's, and not the page's. */
export const showsOwnColours = (emulation: Emulation): boolean =>
  emulation.media !== 'print' && emulation['forced-colors'] !== 'active';
