// Writes protocol/card/glyph-table.ts: DejaVu Sans as dots, in the sizes of the printer's three fonts.
// Run it with `node scripts/glyphs.mjs` after changing FONTS.
import { readFileSync, writeFileSync } from 'node:fs';
import opentype from 'opentype.js';

const SOURCE = 'node_modules/@fontsource/dejavu-sans/files/dejavu-sans-latin-400-normal.woff';
const TABLE = 'protocol/card/glyph-table.ts';

// In dots. The heights are the manual's 3.7, 2.0 and 1.5 mm at 8 dots a millimetre; font 1's "a" is 10 wide (p27).
const FONTS = {
  large: { height: 30, baseline: 24, capitals: 19, lowerCase: 14, widthOfA: 10, ink: 0.36 },
  medium: { height: 16, baseline: 13, capitals: 10, lowerCase: 8, widthOfA: 8, ink: 0.4 },
  small: { height: 12, baseline: 10, capitals: 8, lowerCase: 6, widthOfA: 6, ink: 0.36 },
};
const SAMPLES = 8;
const CURVE_STEPS = 8;
const NUDGES = [0, -0.125, 0.125, -0.25, 0.25, -0.375, 0.375, -0.5];

/** @typedef {typeof FONTS.large} Size */
/** @typedef {[number, number]} Point */

const file = readFileSync(SOURCE);
const face = opentype.parse(file.buffer.slice(file.byteOffset, file.byteOffset + file.length));

/** @type {(character: string) => number} */
const topOf = (character) => face.charToGlyph(character).getBoundingBox().y2;
const [LOWER_CASE_TOP, CAPITALS_TOP] = [topOf('x'), topOf('H')];
const LOWEST = face.charToGlyph('_').getBoundingBox().y1;

/** @type {(points: Point[], t: number) => Point} */
function pointOnCurve(points, t) {
  if (points.length === 1) return /** @type {Point} */ (points[0]);
  const between = points.slice(1).map(([x, y], at) => {
    const [fromX, fromY] = /** @type {Point} */ (points[at]);
    return /** @type {Point} */ ([fromX + (x - fromX) * t, fromY + (y - fromY) * t]);
  });
  return pointOnCurve(between, t);
}

/** The outline as closed polygons. @type {(glyph: opentype.Glyph) => Point[][]} */
function contoursOf(glyph) {
  /** @type {Point[][]} */
  const contours = [];
  for (const step of glyph.path.commands) {
    if (step.type === 'M') contours.push([]);
    const contour = /** @type {Point[]} */ (contours.at(-1));
    if (step.type === 'M' || step.type === 'L') contour.push([step.x, step.y]);
    if (step.type !== 'Q') continue;
    const curve = /** @type {Point[]} */ ([contour.at(-1), [step.x1, step.y1], [step.x, step.y]]);
    for (let at = 1; at <= CURVE_STEPS; at++) contour.push(pointOnCurve(curve, at / CURVE_STEPS));
  }
  return contours;
}

/** Puts the baseline and the tops of small and capital letters between dots. @type {(y: number, size: Size) => number} */
function rowOf(y, { height, baseline, lowerCase, capitals }) {
  if (y < 0) return baseline + (y / LOWEST) * (height - baseline);
  if (y <= LOWER_CASE_TOP) return baseline - (y / LOWER_CASE_TOP) * lowerCase;
  if (y > CAPITALS_TOP) return baseline - (y / CAPITALS_TOP) * capitals;
  return baseline - lowerCase - ((y - LOWER_CASE_TOP) / (CAPITALS_TOP - LOWER_CASE_TOP)) * (capitals - lowerCase);
}

/** @type {(contours: Point[][], y: number) => {x: number, winding: number}[]} */
function crossingsAt(contours, y) {
  return contours.flatMap((contour) =>
    contour.flatMap(([x1, y1], at) => {
      const [x0, y0] = /** @type {Point} */ (contour.at(at - 1));
      return y0 <= y === y1 <= y ? [] : [{ x: x0 + ((y - y0) / (y1 - y0)) * (x1 - x0), winding: Math.sign(y1 - y0) }];
    }),
  );
}

/** How much of each dot the outline covers, row by row. @type {(contours: Point[][], width: number, height: number) => number[]} */
function coverageOf(contours, width, height) {
  const coverage = new Array(width * height).fill(0);
  for (let row = 0; row < height * SAMPLES; row++) {
    const crossings = crossingsAt(contours, (row + 0.5) / SAMPLES);
    for (let column = 0; column < width * SAMPLES; column++) {
      const before = crossings.filter(({ x }) => x < (column + 0.5) / SAMPLES);
      if (before.reduce((sum, { winding }) => sum + winding, 0) === 0) continue;
      coverage[Math.floor(row / SAMPLES) * width + Math.floor(column / SAMPLES)] += 1 / SAMPLES ** 2;
    }
  }
  return coverage;
}

/** `WIDTH:BASE64`. Of several placements it takes the one with the fewest half-covered dots. @type {(character: string, size: Size) => string} */
function drawGlyph(character, size) {
  const glyph = face.charToGlyph(character);
  if (glyph.index === 0) throw new Error(`The font lacks "${character}".`);
  const scale = size.widthOfA / (face.charToGlyph('a').advanceWidth ?? 0);
  const width = Math.max(3, Math.round((glyph.advanceWidth ?? 0) * scale));
  const margin = (width - (glyph.advanceWidth ?? 0) * scale) / 2;
  const placements = NUDGES.map((nudge) => {
    const contours = contoursOf(glyph).map((contour) =>
      contour.map(([x, y]) => /** @type {Point} */ ([x * scale + margin + nudge, rowOf(y, size)])),
    );
    const coverage = coverageOf(contours, width, size.height);
    return { coverage, crispness: coverage.reduce((sum, share) => sum + share ** 2, 0) };
  });
  const { coverage } = placements.reduce((best, one) => (one.crispness > best.crispness ? one : best));
  const bits = Buffer.alloc(Math.ceil(coverage.length / 8));
  coverage.forEach((share, at) => {
    if (share >= size.ink) bits[at >> 3] = (bits[at >> 3] ?? 0) | (0x80 >> (at & 7));
  });
  return `${width}:${bits.toString('base64')}`;
}

/** @type {(from: number, to: number) => string[]} */
const range = (from, to) => Array.from({ length: to - from + 1 }, (_, at) => String.fromCharCode(from + at));
const characters = [...range(0x20, 0x7e), ...range(0xc0, 0xff)];

const fonts = Object.entries(FONTS).map(
  ([name, size]) =>
    `  ${name}: {\n    height: ${size.height},\n    glyphs:\n      '${characters.map((one) => drawGlyph(one, size)).join(' ')}',\n  },\n`,
);
writeFileSync(
  TABLE,
  `// Written by scripts/glyphs.mjs. Do not edit.
/*! The glyphs derive from DejaVu Sans. Copyright (c) 2003 Bitstream, Inc.; see docs/licenses/dejavu-sans.txt. */

/** Latin-1 20..7E and C0..FF, each as WIDTH:BASE64. The bits run row by row, with no padding between rows. */
export const GLYPH_TABLE = {
${fonts.join('')}} as const;
`,
);
