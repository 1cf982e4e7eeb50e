import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './support/program.ts';

const LAYERS = ['protocol', 'recorder', 'app'];

const imports = LAYERS.flatMap((layer) =>
  readdirSync(join(ROOT, layer), { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.tsx?$/.test(name))
    .map((name) => posix.join(layer, name.replaceAll('\\', '/'))),
).flatMap((file) =>
  [...readFileSync(join(ROOT, file), 'utf8').matchAll(/(?:from |import ?\(?|require\()'([^']+)'/g)].map(([, name]) => ({
    file,
    imported: name.startsWith('.') ? posix.join(posix.dirname(file), name) : name,
  })),
);

const layerOf = (path: string) => LAYERS.indexOf(path.split('/')[0]);

function importersOf(pattern: RegExp) {
  return imports.filter(({ imported }) => pattern.test(imported)).map(({ file }) => file);
}

test('imports go from app to recorder to protocol, and never back', () => {
  expect(
    imports.filter(({ file, imported }) => layerOf(imported) < layerOf(file) && layerOf(imported) >= 0),
  ).not.toEqual([]);
  expect(imports.filter(({ file, imported }) => layerOf(imported) > layerOf(file))).toEqual([]);
});

test.each([
  ['native modules', /^(serialport|@serialport\/|usb$|@lydell\/)/, 'protocol/transports/'],
  ['Ink and React', /^(ink|react)($|\/)/, 'app/ui/'],
])('%s stay in their folder', (_, pattern, folder) => {
  expect(importersOf(pattern).filter((file) => !file.startsWith(folder))).toEqual([]);
});

test('the core does no I/O outside its transports', () => {
  const files = importersOf(/^node:(fs|net|tty|child_process|os|process)/);
  expect(files).not.toEqual([]);
  expect(files.filter((file) => /^protocol\/(?!transports\/)/.test(file))).toEqual([]);
});
