// The cases run inside the guest: see guest/suites.ts.
import { afterAll, beforeAll, describe, it } from 'vitest';
import { SUITES } from './guest/suites.ts';
import { Machine } from './machine.ts';

const machine = new Machine();
beforeAll(() => machine.prepare());
afterAll(() => machine.remove());

describe.each(Object.keys(SUITES))('%s', (link) => {
  it.each(Object.keys(SUITES[link].cases))('%s', (name) => machine.run(link, name));
});
