import { expect, test } from 'vitest';
import { commandReference } from '../scripts/command-reference.ts';
import { catalog } from './support/dialogue.ts';

test('the command reference is that of the catalog ("npm run docs" rewrites it)', async () => {
  await expect(commandReference(catalog)).toMatchFileSnapshot('../docs/commands.md');
});
