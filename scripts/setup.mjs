// Makes a checkout ready to run: installs the packages and builds, each only when out of date.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const SOURCE_FOLDERS = ['app', 'protocol', 'recorder', 'scripts'];
const INSTALL_STAMP = 'node_modules/.cxone-lock-hash';
const BUILD_STAMP = 'dist/.built';

/** @returns {void} */
function installIfNeeded() {
  const lockHash = createHash('sha256').update(readFileSync('package-lock.json')).digest('hex');
  const hasTools = existsSync('node_modules/esbuild');
  // Without a stamp, the packages came from the user's own `npm install`.
  const current = hasTools && (!existsSync(INSTALL_STAMP) || readFileSync(INSTALL_STAMP, 'utf8') === lockHash);
  if (!current) {
    console.error('Installing packages…');
    const command = 'npm ci --include=dev --ignore-scripts --global=false --no-audit --no-fund --loglevel=error';
    const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
    if (status !== 0) process.exit(status ?? 1);
  }
  writeFileSync(INSTALL_STAMP, lockHash);
}

/** @returns {boolean} */
function buildIsCurrent() {
  // The build holds compiled code, which only this version of Node can use.
  if (!existsSync(BUILD_STAMP) || readFileSync(BUILD_STAMP, 'utf8') !== process.version) return false;
  const builtAt = statSync(BUILD_STAMP).mtimeMs;
  const sources = SOURCE_FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`),
  );
  return [...sources, 'index.ts', 'package.json', 'package-lock.json'].every(
    (path) => statSync(path).mtimeMs <= builtAt,
  );
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
installIfNeeded();
if (process.argv.includes('--force') || !buildIsCurrent()) {
  const { buildProgram } = await import('./build.mjs');
  await buildProgram();
  writeFileSync(BUILD_STAMP, process.version);
}
