import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  root: fileURLToPath(new URL('../..', import.meta.url)),
  test: {
    include: ['test/qemu/**/*.test.ts'],
    fileParallelism: false,
    // The processor is emulated, and no test asserts on speed.
    testTimeout: 500_000,
    hookTimeout: 300_000,
  },
});
