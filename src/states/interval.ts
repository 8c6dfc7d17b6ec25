import type { Interval } from '../report/snapshot.ts';

export const contains = ({ from, to, includesFrom, includesTo }: Interval, value: number): boolean =>
  (includesFrom ? value >= from : value > from) && (to === null || (includesTo ? value <= to : value < to));
