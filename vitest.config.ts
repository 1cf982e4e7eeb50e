import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.{ts,tsx}'],
    exclude: ['test/qemu/**', 'test/install/**'],
    setupFiles: ['test/support/setup.ts'],
    // Generous, because many tests start real processes; no test asserts on speed.
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
