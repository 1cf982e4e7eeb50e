// Installs the last commit as a user would: outside the checkout, and with no compiler on the path.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { environmentWithHome, ROOT, scratchFolder } from '../support/program.ts';
import { startScreen } from '../support/screen.ts';

const FOLDER = mkdtempSync(join(tmpdir(), 'cxone-install-'));
const [TOOLS, CLONE] = [join(FOLDER, 'tools'), join(FOLDER, 'clone')];
// npm passes its own settings down to scripts, the checkout's place among them.
const OUTER = Object.entries(process.env).filter(
  ([name]) => !/^(npm_(package|lifecycle|config_(local_|global_)?prefix)|INIT_CWD)/.test(name),
);
const ENV = { ...Object.fromEntries(OUTER), PATH: TOOLS };

function run([program, ...args]: string[], cwd: string, env = {}) {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, env: { ...ENV, ...env }, encoding: 'utf8' });
  expect(status, `${program} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

beforeAll(() => {
  mkdirSync(TOOLS);
  // The last three are for git's own scripts.
  for (const tool of ['node', 'npm', 'git', 'sh', 'basename', 'sed', 'uname']) {
    symlinkSync(String(execFileSync('sh', ['-c', `command -v ${tool}`])).trim(), join(TOOLS, tool));
  }
  execFileSync('git', ['clone', '--quiet', ROOT, CLONE]);
});
afterAll(() => rmSync(FOLDER, { recursive: true, force: true }));

test('npm start works alone on a fresh clone', { timeout: 900_000 }, async () => {
  const screen = await startScreen(['-c', 'npm start'], {
    program: 'sh',
    cwd: CLONE,
    env: { ...ENV, XDG_DATA_HOME: scratchFolder(), XDG_CONFIG_HOME: scratchFolder() },
    ready: '',
  });
  await vi.waitFor(() => expect(screen.text()).toContain('Composer'), 800_000);
  await screen.enter('firmware');
  await screen.sees('CX0000804');
});

const SOURCES = {
  "npm pack's tarball": () => [
    join(FOLDER, run(['npm', 'pack', '--silent', '--pack-destination', FOLDER], CLONE).trim()),
  ],
  'a git URL': () => ['--install-links', `git+file://${CLONE}`],
};

describe.each(Object.entries(SOURCES))('installed from %s', (_, source) => {
  const prefix = mkdtempSync(join(FOLDER, 'prefix-'));
  const cxone = join(prefix, 'bin/cxone');
  const installed = join(prefix, 'lib/node_modules/cxone-workbench');
  const asUser = (...args: string[]) => {
    const home = scratchFolder();
    return run([cxone, ...args], home, { ...environmentWithHome(home), PATH: TOOLS });
  };

  beforeAll(() => void run(['npm', 'install', '--global', '--prefix', prefix, ...source()], FOLDER));

  test('the workbench runs, over a pty too', async () => {
    const port = join(scratchFolder(), 'port');
    await startScreen(['simulate', '--pty', port], { program: cxone, columns: 200, ready: port });
    const screen = await startScreen([port], { program: cxone });
    await screen.enter('firmware');
    await screen.sees('CX0000804', 'Decoded');
  });

  test('the lessons run', async () => {
    const screen = await startScreen(['learn', '1'], { program: cxone });
    await screen.sees(/status byte/i);
  });

  test('the examples run, from where the help says that they are', () => {
    const folder = /Example scripts and recordings: (.*)/.exec(asUser('help'))?.[1] as string;
    expect(folder).toBe(join(installed, 'sessions'));
    const scripts = readdirSync(folder).filter((name) => name.endsWith('.cxs'));
    expect(scripts).toContain('print-cycle.cxs');
    for (const name of scripts) expect(asUser('run', join(folder, name), 'sim')).toContain('simulated');
    const card = join(scratchFolder(), 'card.png');
    asUser('render', join(folder, 'print-cycle.cxs'), '-o', card);
    expect(readFileSync(card, 'latin1').slice(1, 4)).toBe('PNG');
  });

  test("the manual's example of the library compiles against its types, and runs", () => {
    const project = scratchFolder();
    const example = /```ts\n(.*?)```/s.exec(readFileSync(join(installed, 'docs/library.md'), 'utf8'))?.[1];
    mkdirSync(join(project, 'node_modules'));
    symlinkSync(installed, join(project, 'node_modules', basename(installed)));
    writeFileSync(join(project, 'use.mts'), `${example}\n// @ts-expect-error\nexport const wrong = () => encode(7);\n`);
    const compiler = join(ROOT, 'node_modules/typescript/bin/tsc');
    run(['node', compiler, '--strict', '--module', 'nodenext', '--target', 'es2022', 'use.mts'], project);
    expect(run(['node', 'use.mjs'], project, { NO_COLOR: '1', FORCE_COLOR: '0' })).toBe(
      'answered 160\nanswered 150\nparam value\n',
    );
  });
});
