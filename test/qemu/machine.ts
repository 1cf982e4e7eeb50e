// Boots Debian's kernel under QEMU with no network and no disk. All that the guest needs is packed into its initramfs.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { bundled } from '../protocol/transports/bundle.ts';
import { ROOT } from '../support/program.ts';
import { VERDICT } from './guest/verdict.ts';

const GUEST = process.env.CXONE_GUEST ?? '/var/cache/cxone-guest';
const PACKAGES = ['serialport', '@serialport', 'usb', 'node-gyp-build', 'debug', 'ms'];
/** ser2net loads these as it runs. */
const SER2NET_PLUGINS = '/usr/libexec/x86_64-linux-gnu/gensio';
const NATIVE_MODULES = ['usb', '@serialport/bindings-cpp'];

function librariesOf(files: string[]) {
  return new Set(execFileSync('ldd', files, { encoding: 'utf8' }).match(/\/\S+(?= \(0x)/g));
}

async function packInitramfs(folder: string) {
  const root = join(folder, 'root');
  const copy = (from: string, to: string) => cpSync(from, join(root, to), { recursive: true, dereference: true });
  for (const name of ['dev', 'etc/udev/rules.d', 'proc', 'run', 'sys', 'tmp']) {
    mkdirSync(join(root, name), { recursive: true });
  }
  copy(join(ROOT, 'test/qemu/guest/init'), 'init');
  copy(join(GUEST, 'busybox'), 'bin/busybox');
  copy(join(GUEST, 'udevadm'), 'udev/udevadm');
  copy(join(GUEST, 'modules'), 'modules');
  for (const name of ['package.json', 'dist', 'sessions', ...PACKAGES.map((name) => `node_modules/${name}`)]) {
    copy(join(ROOT, name), `project/${name}`);
  }
  copy(await bundled('test/qemu/guest/agent.ts'), 'project/dist/agent.mjs');
  const addons = NATIVE_MODULES.map((name) =>
    execFileSync(process.execPath, ['-p', `require('node-gyp-build').path('node_modules/${name}')`], { cwd: ROOT }),
  ).map((path) => String(path).trim());
  const programs = [process.execPath, '/usr/sbin/ser2net'];
  for (const file of [...programs, ...librariesOf([...programs, join(GUEST, 'udevadm'), ...addons])]) copy(file, file);
  copy(SER2NET_PLUGINS, SER2NET_PLUGINS);
  writeFileSync(join(root, 'node-path'), process.execPath);
  // Some tests run as a user without rights.
  execFileSync('sh', ['-c', 'chmod -R a+rX . && find . | cpio -o -H newc -R 0:0 --quiet >../initramfs'], { cwd: root });
  return join(folder, 'initramfs');
}

export class Machine {
  readonly #folder = mkdtempSync(join(tmpdir(), 'cxone-qemu-'));
  #arguments: string[] = [];
  #guest: ReturnType<typeof boot> | undefined;

  async prepare() {
    if (!existsSync(join(GUEST, 'kernel'))) throw new Error(`${GUEST} has no kernel. Run .ci/qemu-setup as root.`);
    execFileSync(process.execPath, ['scripts/setup.mjs'], { cwd: ROOT, stdio: 'inherit' });
    execFileSync('gcc', ['-shared', '-fPIC', '-o', this.#cable, join(ROOT, 'test/qemu/null-modem.c'), '-ldl']);
    this.#arguments = [
      ...'-accel tcg -cpu Nehalem -m 1536 -nodefaults -nic none -display none -no-reboot -serial stdio'.split(' '),
      ...['-kernel', join(GUEST, 'kernel'), '-initrd', await packInitramfs(this.#folder)],
      // With fixed addresses, QEMU translates Node's code once instead of for every process.
      ...['-append', 'console=ttyS0 quiet panic=-1 mitigations=off no_timer_check norandmaps'],
      ...[0, 1].flatMap((end) => [
        ...['-chardev', `serial,id=end${end},path=/null-modem/${end}`],
        ...['-device', `pci-serial,chardev=end${end},addr=${end + 4}`],
      ]),
    ];
  }

  /** A case that fails may leave a device in any state, so the next gets a new guest. */
  async run(link: string, name: string) {
    this.#guest ??= boot(this.#arguments, this.#cable);
    try {
      await this.#guest.ask([link, name]);
    } catch (error) {
      await this.#halt();
      throw error;
    }
  }

  async remove() {
    await this.#halt();
    rmSync(this.#folder, { recursive: true, force: true });
  }

  get #cable() {
    return join(this.#folder, 'null-modem.so');
  }

  async #halt() {
    await this.#guest?.halt();
    this.#guest = undefined;
  }
}

/** Below the test's own timeout, so that a failure still shows what the guest has said. */
const LONGEST_STEP_MS = 240_000;

function boot(qemuArguments: string[], cable: string) {
  const qemu = spawn('qemu-system-x86_64', qemuArguments, {
    env: { ...process.env, LD_PRELOAD: cable },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  qemu.stdin.on('error', () => {});
  const lines = createInterface({ input: qemu.stdout })[Symbol.asyncIterator]();
  const awaitVerdict = async () => {
    const timer = setTimeout(() => qemu.kill('SIGKILL'), LONGEST_STEP_MS);
    const said: string[] = [];
    let line = await lines.next();
    for (; !line.done && !line.value.includes(VERDICT.end); line = await lines.next()) said.push(line.value);
    clearTimeout(timer);
    if (line.value?.includes(VERDICT.passed)) return;
    throw new Error([line.done ? 'The guest has hung or stopped.' : 'It failed in the guest.', ...said].join('\n'));
  };
  const booted = awaitVerdict();
  return {
    async ask(order: string[]) {
      await booted;
      qemu.stdin.write(`${JSON.stringify(order)}\n`);
      await awaitVerdict();
    },
    async halt() {
      if (qemu.kill('SIGKILL')) await once(qemu, 'exit');
    },
  };
}
