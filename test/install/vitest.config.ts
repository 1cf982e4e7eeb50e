import { defineConfig } from 'vitest/config';

// Apart from `npm test`, because installing needs the package registry.
export default defineConfig({
  test: { include: ['test/install/*.test.ts'], testTimeout: 120_000, hookTimeout: 900_000 },
});
