import { renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { BUNDLE_OPTIONS } from '../../../scripts/build.mjs';
import { ROOT } from '../../support/program.ts';

const bundles = new Map<string, Promise<string>>();

/** Makes a TypeScript file runnable by any Node, in a place from which it finds the native modules. */
export function bundled(entry: string) {
  const file = join(ROOT, 'node_modules/.cache/cxone-tests', basename(entry).replace(/ts$/, 'mjs'));
  const make = async () => {
    // Another test file may be starting the same one.
    const draft = `${file}.${process.pid}`;
    await build({ ...BUNDLE_OPTIONS, entryPoints: [join(ROOT, entry)], outfile: draft });
    renameSync(draft, file);
    return file;
  };
  if (!bundles.has(entry)) bundles.set(entry, make());
  return bundles.get(entry) as Promise<string>;
}
