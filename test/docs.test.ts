import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { commandReference } from '../scripts/command-reference.ts';
import { keyReference } from '../scripts/key-reference.ts';
import { catalog } from './support/dialogue.ts';

test('the command reference is that of the catalog ("npm run docs" rewrites it)', async () => {
  await expect(commandReference(catalog)).toMatchFileSnapshot('../docs/commands.md');
});

test('the key reference is that of the key map ("npm run docs" rewrites it)', async () => {
  await expect(keyReference()).toMatchFileSnapshot('../docs/keys.md');
});

const PAGES = readdirSync('docs').filter((name) => name.endsWith('.md'));

test('the README lists every page', () => {
  const readme = readFileSync('README.md', 'utf8');
  expect(PAGES.filter((page) => !readme.includes(`(docs/${page})`))).toEqual([]);
});

test.each(['README.md', ...PAGES.map((page) => `docs/${page}`)])('the links of %s lead somewhere', (page) => {
  const anchorsOf = (path: string) =>
    [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...readFileSync(page, 'utf8').matchAll(/\]\(([\w./-]*)(?:#([^)]*))?\)/g)].filter(
    ([, file, anchor]) => {
      const path = file ? join(dirname(page), file) : page;
      return !existsSync(path) || (anchor !== undefined && !anchorsOf(path).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});
