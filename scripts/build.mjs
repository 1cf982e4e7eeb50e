// Bundles the program and the library. Each dynamic import becomes a chunk, so a subcommand loads only what it uses.
import { chmodSync, existsSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

const ENTRY_POINTS = {
  cxone: 'app/cli/main.ts',
  index: 'index.ts',
  'link-process': 'app/workbench/link-process.ts',
};

/** @type {import('esbuild').Plugin} */
const withoutReactDevtools = {
  name: 'without-react-devtools',
  setup(bundler) {
    bundler.onResolve({ filter: /^react-devtools-core$/ }, ({ path }) => ({ path, namespace: 'empty' }));
    bundler.onLoad({ filter: /.*/, namespace: 'empty' }, () => ({ contents: 'export default {}' }));
  },
};

/** @type {import('esbuild').BuildOptions} */
export const BUNDLE_OPTIONS = {
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  // Native modules load from node_modules, so that a missing one breaks only its own link.
  external: ['serialport', '@serialport/*', 'usb', '@lydell/node-pty'],
  define: { 'process.env.NODE_ENV': '"production"' },
  banner: {
    js: "import { createRequire as bundleRequire } from 'node:module'; const require = bundleRequire(import.meta.url);",
  },
  plugins: [withoutReactDevtools],
  logLevel: 'warning',
};

/** @returns {Promise<void>} */
export async function buildProgram() {
  rmSync('dist', { recursive: true, force: true });
  const entryPoints = Object.fromEntries(Object.entries(ENTRY_POINTS).filter(([, path]) => existsSync(path)));
  await build({ ...BUNDLE_OPTIONS, entryPoints, outdir: 'dist', splitting: true });
  chmodSync('dist/cxone.js', 0o755);
}
