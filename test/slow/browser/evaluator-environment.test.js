import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html, inEachBrowser, isGreen, style, when } from '../../support/pages.js';
import { becomesGreen } from '../../support/styles.js';
import { eventually } from '../../support/wait.js';

const LEVELS = ['dim', 'normal', 'washed'];

inEachBrowser(
  'the ambient light sensor',
  (context) => {
    async function openWithSensor(setting) {
      const { page, media } = await context.open(html(style(when('(light-level: dim)'))));
      const client = await page.createCDPSession();
      const browserClient = await context.browser.target().createCDPSession();
      const permit = (next) =>
        browserClient.send('Browser.setPermission', {
          permission: { name: 'ambient-light-sensor' },
          setting: next,
          origin: context.site.url(''),
        });
      const shine = (value) =>
        client.send('Emulation.setSensorOverrideReadings', {
          type: 'ambient-light',
          reading: { single: { value } },
        });
      await client.send('Emulation.setSensorOverrideEnabled', { enabled: true, type: 'ambient-light' });
      await permit(setting);
      await page.evaluateOnNewDocument(() => {
        const { start } = Sensor.prototype;
        window.sensors = [];
        Sensor.prototype.start = function () {
          sensors.push(this);
          start.call(this);
        };
      });
      await page.reload();
      const level = () =>
        page.evaluate((all) => all.find((each) => matchMedia(`(light-level: ${each})`).matches), LEVELS);
      return { page, media, permit, shine, level };
    }

    test('light-level follows the readings, and holds its level between two thresholds', async () => {
      const { page, media, shine, level } = await openWithSensor('granted');
      const readings = [
        [0, 'dim'],
        [50, 'dim'],
        [100, 'normal'],
        [50, 'normal'],
        [9000, 'normal'],
        [12_000, 'washed'],
        [9000, 'washed'],
        [7000, 'normal'],
        [0, 'dim'],
      ];
      for (const [lux, expected] of readings) {
        await shine(lux);
        await eventually(() => page.evaluate('sensors[0]?.illuminance'), lux);
        await eventually(level, expected);
      }
      assert.equal(await isGreen(page), true);
      await media.emulate({ 'light-level': 'washed' });
      assert.equal(await level(), 'washed');
      await media.reset();
      assert.equal((await media.report()).environment['light-level'], 'dim');
    });

    test('the sensor runs only while the page has permission', async () => {
      const { page, permit, shine, level } = await openWithSensor('denied');
      await shine(0);
      assert.equal(
        await page.evaluate(
          "navigator.permissions.query({ name: 'ambient-light-sensor' }).then(() => sensors.length)",
        ),
        0,
      );
      assert.equal(await level(), 'normal');
      await permit('granted');
      await becomesGreen(page);
      await permit('denied');
      await becomesGreen(page, false);
    });
  },
  { browsers: ['chrome'], args: ['--enable-features=GenericSensorExtraClasses'] },
);

inEachBrowser(
  'a browser that knows inverted-colors',
  ({ open }) => {
    test("its own answer counts, until emulation takes the answer's place", async () => {
      const { page, media } = await open(
        html(style(`@custom-media --a (inverted-colors); ${when('(--a)')}`)),
      );
      assert.equal(await isGreen(page), true);
      assert.equal((await media.report()).environment['inverted-colors'], 'inverted');
      await media.emulate({ 'inverted-colors': 'none' });
      assert.equal(await isGreen(page), false);
      await media.reset();
      assert.equal(await isGreen(page), true);
    });
  },
  { browsers: ['firefox'], prefs: { 'layout.css.inverted-colors.enabled': true, 'ui.invertedColors': 1 } },
);
