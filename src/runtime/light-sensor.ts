import { type LightLevel, lightLevelOf } from '../features/light-level.ts';
import { guard } from './guard.ts';
import { addEventListener } from './natives.ts';

interface LightSensor extends EventTarget {
  illuminance: number;
  start(): void;
  stop(): void;
}

/** Follows the sensor for as long as the page has permission for it. Never asks for permission. */
export async function followLightSensor(report: (level: LightLevel) => void): Promise<void> {
  const Sensor = (window as { AmbientLightSensor?: new () => LightSensor }).AmbientLightSensor;
  if (!Sensor) return;
  const permission = await navigator.permissions.query({ name: 'ambient-light-sensor' as PermissionName });
  const sensor = new Sensor();
  let level: LightLevel = 'normal';
  const change = (next: LightLevel): void => {
    if (next === level) return;
    level = next;
    guard(() => report(level));
  };
  const follow = (): void => {
    if (permission.state === 'granted') sensor.start();
    else {
      sensor.stop();
      change('normal');
    }
  };
  addEventListener.call(sensor, 'reading', () => change(lightLevelOf(sensor.illuminance, level)));
  addEventListener.call(sensor, 'error', () => change('normal'));
  addEventListener.call(permission, 'change', follow);
  follow();
}
