// Runs inside the guest. It reads a link and a case from the console, runs that case and prints the verdict.
import { createInterface } from 'node:readline';
import { runCase } from '../../protocol/transports/conformance.ts';
import { SUITES } from './suites.ts';
import { VERDICT } from './verdict.ts';

const orders = createInterface({ input: process.stdin, terminal: false });
console.log(VERDICT.passed);
for await (const order of orders) {
  const [link, name] = JSON.parse(order);
  try {
    const bench = await SUITES[link].bench();
    await runCase(SUITES[link].cases[name], bench);
    await bench.remove();
    console.log(VERDICT.passed);
  } catch (error) {
    console.log(error);
    console.log(VERDICT.failed);
  }
}
