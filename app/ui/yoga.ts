// The build gives this to Ink in place of yoga-layout, whose own entry awaits its WebAssembly while it is imported.
// The launcher's chunks cannot await.
import { loadYoga } from 'yoga-layout/load';

const yoga = {};

export default yoga;

/** Ink may be imported only once this has resolved. */
export async function prepareYoga(): Promise<void> {
  Object.assign(yoga, await loadYoga());
}
