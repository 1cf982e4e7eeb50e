// Random bytes never get past a parser's first check, so the fuzzing starts from sound input and damages it.
import fc from 'fast-check';
import { parse } from 'jsonc-parser';
import { InputError } from '../../protocol/errors.ts';

/** A parser that hangs runs into this. It grows with the number of runs. */
export const PATIENCE = { timeout: 60_000 + 300 * (fc.readConfigureGlobal().numRuns ?? 0) };

const EDGES = [
  '\0',
  '\xff',
  '\xff\xff\xff\xff',
  '\xff\xff\xff\x7f',
  '\0\0\0\0',
  '\0\0\0\x80',
  '\x01',
  '\x0c\0\0\0',
  '\x1b',
];
const WORDS = [
  ...'\n\r\t "\\*-.,:;#()[]{}<>=|09afx',
  ...[
    '-1',
    '1e999',
    '99999999999999999999',
    '0.5',
    'null',
    '...',
    '\xe2\x80\x9c',
    '\xef\xbb\xbf',
    '__proto__',
    'constructor',
  ],
];
const piece = fc.oneof(
  fc.constantFrom(...EDGES, ...WORDS).map((text) => Buffer.from(text, 'latin1')),
  fc.uint8Array({ minLength: 1, maxLength: 4 }),
);

const place = fc.noBias(fc.nat(0xffff));
const edit = fc.record({
  kind: fc.constantFrom('overwrite', 'overwrite', 'insert', 'remove', 'copy', 'flood', 'number', 'cut'),
  place,
  other: place,
  length: fc.integer({ min: 1, max: 80 }),
  piece,
});

function edited(
  bytes: Buffer,
  { kind, place, other, length, piece }: typeof edit extends fc.Arbitrary<infer T> ? T : never,
) {
  const [at, from] = [place % (bytes.length + 1), other % (bytes.length + 1)];
  const replace = (removed: number, added: Uint8Array, start = at) =>
    Buffer.concat([bytes.subarray(0, start), added, bytes.subarray(start + removed)]);
  if (kind === 'overwrite') return replace(piece.length, piece);
  if (kind === 'insert') return replace(0, piece);
  if (kind === 'remove') return replace(length, Buffer.alloc(0));
  if (kind === 'copy') return replace(0, bytes.subarray(from, from + length));
  // A long run is what makes a careless pattern slow.
  if (kind === 'flood') return replace(0, Buffer.alloc(length * 250, piece));
  if (kind === 'cut') return bytes.subarray(0, at);
  const number = /\d+/.exec(bytes.toString('latin1', at));
  return number
    ? replace(number[0].length, Buffer.from(String(other).repeat(length % 5 || 9)), at + number.index)
    : bytes;
}

export function damaged(...samples: (string | Buffer)[]) {
  return fc
    .tuple(fc.nat(samples.length - 1), fc.array(edit, { minLength: 1, maxLength: 4 }))
    .map(([at, edits]) => edits.reduce(edited, Buffer.from(samples[at]) as Buffer));
}

/** The JSON stays valid, so that the damage reaches what lies behind the syntax. */
export function damagedJson(sample: string) {
  const paths: string[][] = [];
  const leaves: unknown[] = [];
  const walk = (value: unknown, path: string[]) => {
    if (path.length > 0) paths.push(path);
    if (typeof value !== 'object' || value === null) leaves.push(value);
    else for (const [key, inner] of Object.entries(value)) walk(inner, [...path, key]);
  };
  walk(parse(sample), []);
  const value = fc.oneof(
    fc.constantFrom(undefined, 0, -1, 1e21, '', [], {}, ...WORDS),
    fc.constantFrom(...leaves),
    fc.jsonValue({ maxDepth: 2 }),
  );
  return fc.tuple(fc.constantFrom(...paths), value).map(([path, replacement]) => {
    const root = parse(sample);
    path.slice(0, -1).reduce((inner, key) => inner[key], root)[path[path.length - 1]] = replacement;
    return Buffer.from(JSON.stringify(root));
  });
}

/** Bad input may be refused, but only by an InputError. Returns undefined then. */
export async function unlessRefused<T>(read: () => T | Promise<T>) {
  try {
    return await read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
