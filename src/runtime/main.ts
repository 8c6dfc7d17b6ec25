// custom-media-devtools/runtime: the evaluator alone, for a <script> tag.
import { DEFAULT_SETTINGS } from '../emulation.ts';
import { guard } from './guard.ts';
import { installEngine } from './install.ts';

guard(() => installEngine().configure('script', DEFAULT_SETTINGS));
