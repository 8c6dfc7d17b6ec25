export type LightLevel = 'dim' | 'normal' | 'washed';

/** In lux. A level is entered at one reading and left at another, so that a reading near either doesn't flicker. */
const DIM = { enterBelow: 50, leaveAt: 100 };
const WASHED = { enterAbove: 10_000, leaveBelow: 8_000 };

export function lightLevelOf(lux: number, previous: LightLevel): LightLevel {
  if (lux < (previous === 'dim' ? DIM.leaveAt : DIM.enterBelow)) return 'dim';
  return (previous === 'washed' ? lux >= WASHED.leaveBelow : lux > WASHED.enterAbove) ? 'washed' : 'normal';
}
