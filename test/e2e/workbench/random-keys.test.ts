import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ROOT } from '../../support/program.ts';
import { moments } from '../../support/pty-printer.ts';
import { startScreen } from '../../support/screen.ts';

// None of these quits, or spells a workbench command that names a target or a file.
const KEYS = [
  ...'Tab Tab Enter Enter Up Down Left Right Home End PgUp PgDn F1 F2 F3 F4 Ctrl-U Ctrl-R Ctrl-G Space'.split(' '),
  ...'/femnNiruutzc?',
  'status',
  'trouble',
  'x 5; text "漢"',
  '<ESC>G<02>',
];
const SIZES = [
  [80, 24],
  [160, 50],
  [60, 18],
  [61, 70],
  [250, 19],
  [3, 2],
];
const SOURCES = ['sim', join(ROOT, 'test/fixtures/recording-v1.cxrec')];

test.each(moments(10_000).map((seed, at) => [seed, at % 2]))(
  'random keys and sizes (seed %i) meet no fault',
  async (seed, source) => {
    const screen = await startScreen([SOURCES[source]]);
    const action = fc.oneof(
      { arbitrary: fc.constantFrom(...KEYS), weight: 20 },
      { arbitrary: fc.constantFrom(...SIZES), weight: 1 },
    );
    for (const one of fc.sample(fc.noBias(action), { seed, numRuns: 300 })) {
      if (typeof one === 'string') screen.press(one);
      else screen.resize(one[0], one[1]);
      await sleep(3);
    }
    screen.resize(97, 31);
    await screen.sees(/^[╭┏][─━] Composer [─━]{84}[╮┓]$/m);
    expect(screen.output()).not.toContain('fault of its own');
  },
);
