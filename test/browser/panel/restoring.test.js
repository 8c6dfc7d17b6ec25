import { withExtension } from '../../support/panel.js';
import { setWidth, testRestoring } from '../../support/restoring.js';
import { eventually } from '../../support/wait.js';

withExtension('emulation through the panel', (context) => {
  testRestoring(async (files) => {
    const { page, panel } = context;
    await setWidth(page, 800);
    await context.visit(files);
    const becomesNarrow = (expected) =>
      eventually(() => page.evaluate("matchMedia('(width: 375px)').matches"), expected);
    return {
      page,
      async narrow() {
        await panel.show('Features');
        await panel.fill('[name=width]', '375');
        await becomesNarrow(true);
      },
      async reset() {
        await panel.click('.actions button', 'Reset');
        await becomesNarrow(false);
      },
      async leave() {
        await panel.click('[name=enabled]');
        await becomesNarrow(false);
      },
      async codes() {
        await panel.show('Problems');
        return panel.run(() => [...document.querySelectorAll('.problem')].map(({ dataset }) => dataset.code));
      },
    };
  });
});
