import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readPng } from '../../../protocol/card/read-png.ts';
import { InputError } from '../../../protocol/errors.ts';
import { CHANNELS, makePng, plainPng, pngAround } from './make-png.ts';

const KINDS = Object.entries({ 0: [1, 2, 4, 8, 16], 2: [8, 16], 3: [1, 2, 4, 8], 4: [8, 16], 6: [8, 16] }).flatMap(
  ([colourType, depths]) => depths.map((depth) => [Number(colourType), depth]),
);

test.each(KINDS)('reads colour type %i at %i bits, interlaced or not, with any filter', (colourType, depth) => {
  const top = 2 ** depth - 1;
  const hasAlpha = colourType >= 4;
  const palette = Array.from({ length: top + 1 }, (_, index) => Array(3).fill(255 - (index * 255) / top));
  const shape = fc.record({
    width: fc.integer({ min: 1, max: 19 }),
    height: fc.integer({ min: 1, max: 11 }),
    interlaced: fc.boolean(),
    filter: fc.integer({ min: 0, max: 4 }),
    seed: fc.integer({ min: 1, max: 9999 }),
  });
  const check = ({ seed, ...drawing }) => {
    const level = (x, y) => ((x * 7919 + y * 104729 + x * y) * seed) % (top + 1);
    const alpha = (x, y) => (hasAlpha ? level(y + 1, x) : top);
    const samples = (x, y) => [
      ...Array(CHANNELS[colourType] - Number(hasAlpha)).fill(colourType === 3 ? top - level(x, y) : level(x, y)),
      ...(hasAlpha ? [alpha(x, y)] : []),
    ];
    const chunks = colourType === 3 ? [['PLTE', palette.flat()]] : [];
    const { greys } = readPng(makePng({ ...drawing, colourType, depth, samples, chunks }));
    const errors = [...greys].map((grey, at) => {
      const [x, y] = [at % drawing.width, Math.floor(at / drawing.width)];
      return Math.abs(grey - 255 * (1 - ((1 - level(x, y) / top) * alpha(x, y)) / top));
    });
    expect(errors).toHaveLength(drawing.width * drawing.height);
    expect(Math.max(...errors)).toBeLessThan(1.5);
  };
  fc.assert(fc.property(shape, check), { numRuns: 25 });
});

test.each([
  [
    'a palette',
    {
      colourType: 3,
      depth: 1,
      chunks: [
        ['PLTE', [0, 0, 0, 0, 0, 0]],
        ['tRNS', [0]],
      ],
    },
    [[0], [1]],
  ],
  ['a grey', { depth: 16, chunks: [['tRNS', [0, 0]]] }, [[0], [1]]],
  [
    'a colour',
    { colourType: 2, chunks: [['tRNS', [0, 0, 0, 0, 0, 0]]] },
    [
      [0, 0, 0],
      [0, 0, 1],
    ],
  ],
])('lays the transparent part of %s on white', (_, kind, pixels) => {
  expect([...readPng(makePng({ width: 2, height: 1, samples: (x) => pixels[x], ...kind })).greys]).toEqual([255, 0]);
});

test('passes over other chunks, and bytes after the end', () => {
  const png = makePng({ width: 1, height: 1, samples: () => [7], chunks: [['tEXt', [65, 0, 66]]] });
  expect([...readPng(Buffer.concat([png, Buffer.from('\r\n')])).greys]).toEqual([7]);
});

test.each([
  ['', Buffer.alloc(0), 'not a PNG'],
  ['', Buffer.from('ffd8ffe000104a464946', 'hex'), 'a JPEG picture'],
  ['', plainPng(9, 9).subarray(0, 50), 'cut short'],
  [
    '',
    pngAround(new Uint8Array(5), { width: 60_000, height: 60_000 }),
    '60000 x 60000 pixels; the limit is 50 million',
  ],
  ['too few', pngAround(new Uint8Array(50), { width: 9, height: 9 }), 'do not match its size'],
  ['too many', pngAround(new Uint8Array(1e6), { width: 9, height: 9, interlaced: true }), 'do not match its size'],
])('refuses bad file %# %s', (_, png, message) => {
  expect(() => readPng(png)).toThrow(message);
});

test('a changed byte never gives another picture or another kind of error', () => {
  const png = makePng({ width: 5, height: 4, samples: (x, y) => [x * 50 + y] });
  const whole = readPng(png);
  const check = (at, mask) => {
    const damaged = png.map((byte, index) => (index === at ? byte ^ mask : byte));
    let picture = whole;
    try {
      picture = readPng(damaged);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
    expect(picture).toEqual(whole);
  };
  fc.assert(fc.property(fc.nat(png.length - 1), fc.integer({ min: 1, max: 255 }), check), { numRuns: 400 });
});
