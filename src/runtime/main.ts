// custom-media-devtools/runtime: the evaluator alone, for a <script> tag.
import { DEFAULT_SETTINGS } from '../emulation.ts';
import { guard } from './guard.ts';
import { startEvaluator } from './start.ts';

guard(() => startEvaluator().configure('script', DEFAULT_SETTINGS));
