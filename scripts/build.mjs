// Bundles the program and the library. Each dynamic import becomes a chunk, so a subcommand loads only what it uses.
import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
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

/**
 * The bundle holds other people's code, so it carries their licences.
 * @param {string[]} inputs
 * @returns {string}
 */
function licencesOf(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8').trim() : ''}\n`;
  });
  return notices.join(`\n${'-'.repeat(80)}\n`);
}

/** @returns {Promise<void>} */
export async function buildProgram() {
  rmSync('dist', { recursive: true, force: true });

  const { metafile } = await build({
    ...BUNDLE_OPTIONS,
    entryPoints: ENTRY_POINTS,
    outdir: 'dist',
    splitting: true,
    metafile: true,
  });
  writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licencesOf(Object.keys(metafile.inputs)));
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json'], {
    stdio: [0, 2, 2],
  });
  chmodSync('dist/cxone.js', 0o755);
}
