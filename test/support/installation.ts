// A copy of the built program with only some of its optional packages, which any user can read.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { environmentWithHome, ROOT, scratchFolder } from './program.ts';

const PACKAGES = {
  serialport: ['serialport', '@serialport', 'node-gyp-build', 'debug', 'ms'],
  pty: ['@lydell'],
};

/** Node's options for running as a user whom permissions stop. */
export const WITHOUT_RIGHTS = ['--import', 'data:text/javascript,if (process.getuid() === 0) process.setuid(65534)'];

export function installWith(...packages: (keyof typeof PACKAGES)[]) {
  const folder = scratchFolder();
  const modules = packages.flatMap((name) => PACKAGES[name]).map((name) => `node_modules/${name}`);
  for (const name of ['package.json', 'dist', ...modules]) {
    cpSync(join(ROOT, name), join(folder, name), { recursive: true, dereference: true });
  }
  for (const name of readdirSync(folder, { recursive: true })) chmodSync(join(folder, name), 0o755);
  chmodSync(folder, 0o1777);
  const program = join(folder, 'dist/cxone.js');
  // vitest's own NODE_PATH would lead back to the packages that were left out.
  const env = { ...environmentWithHome(folder), NODE_PATH: '' };
  const run = (args: string[], nodeOptions: string[] = []) =>
    spawnSync(process.execPath, [...nodeOptions, program, ...args], {
      cwd: folder,
      env,
      encoding: 'utf8',
      timeout: 50_000,
    });
  return { folder, program, env, run };
}
