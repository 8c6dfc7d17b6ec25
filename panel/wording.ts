import { fileNameOf } from '../src/report/phrases.ts';
import type { Location, Value } from '../src/report/report.ts';
import type { Row } from '../src/report/snapshot.ts';

export const showValue = (value: Value | null | undefined): string =>
  value === null || value === undefined ? 'undefined' : JSON.stringify(value);

/** The path with which the message of a `cycle` starts. */
export const loopPathOf = (message: string): string => message.split(' is a loop', 1)[0] as string;

export const showFile = ({ url, sheet }: Location): string => sheet ?? fileNameOf(url);

export const showOrigin = ({ origin, inferred }: Row): string =>
  inferred
    ? 'inferred'
    : {
        css: 'CSS',
        script: 'script',
        emulation: 'emulation',
        build: 'build',
        'source-map': 'source map',
        tokens: 'token file',
      }[origin];
