// What a browser does for such a user besides answering queries, and where its own switch is.
import type { EmulableName } from '../../../src/features/table.ts';

declare const BROWSER: 'chrome' | 'firefox';

const DEVICE = BROWSER === 'chrome' ? 'the device toolbar' : 'Responsive Design Mode';
const RENDERING = 'More tools › Rendering';

const SIZE = `The real viewport, and so vw and vh, stay. For those, use ${DEVICE}.`;
const TOUCH = `Input stays a mouse. For touch events, use ${DEVICE}.`;

export const CAVEATS: Partial<Record<EmulableName, string>> = {
  width: SIZE,
  height: SIZE,
  orientation: SIZE,
  media: "The page isn't split into sheets of paper. For that, use the print preview.",
  resolution: `devicePixelRatio and srcset stay. For those, use ${DEVICE}.`,
  hover: TOUCH,
  'any-hover': TOUCH,
  pointer: TOUCH,
  'any-pointer': TOUCH,
  'prefers-color-scheme': `light-dark() and form controls stay. For those, use ${BROWSER === 'chrome' ? RENDERING : "the sun and moon in the Inspector's rules"}.`,
  'forced-colors': `The palette isn't forced. For that, use ${BROWSER === 'chrome' ? RENDERING : 'Settings › Contrast Control'}.`,
  scripting: "Scripts still run. To stop them, use Disable JavaScript in DevTools' settings.",
};
