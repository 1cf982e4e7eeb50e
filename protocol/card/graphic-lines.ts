// Turns a picture into the printer's graphic lines.
import { concatBytes } from '../bytes.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { encodeCommand } from '../codec/encoder.ts';
import { BLACK, FOUR_GREYS, type Picture, WHITE } from './picture.ts';

export interface Toning {
  readonly fourGreys: boolean;
  readonly dither: boolean;
  /** In black and white, what is darker than this prints. */
  readonly threshold: number | undefined;
}

const MIDDLE_GREY = 128;
const GREY_STEP = WHITE / 3;
/** Two greys closer than this are one colour with a blemish. */
const LEAST_CONTRAST = 16;

/** A picture of exactly two colours in black and white, however light or dark both are. Any other stays as it is. */
export function withFullContrast(picture: Picture): Picture {
  const used = new Uint8Array(WHITE + 1);
  for (const grey of picture.greys) used[grey] = 1;
  const [dark, light] = [used.indexOf(1), used.lastIndexOf(1)];
  if (light - dark < LEAST_CONTRAST || used.indexOf(1, dark + 1) !== light) return picture;
  return { ...picture, greys: picture.greys.map((grey) => (grey === dark ? BLACK : WHITE)) };
}

/** A dot's two bits, (G, $G). */
function nearestLevel(grey: number, { fourGreys, threshold = MIDDLE_GREY }: Toning): number {
  if (!fourGreys) return grey < threshold ? 3 : 0;
  return Math.max(0, Math.min(3, Math.round((WHITE - grey) / GREY_STEP)));
}

/** Each row's two bit planes. Dithering is Floyd and Steinberg's. */
function* planesOf({ width, height, greys }: Picture, toning: Toning): Iterable<[Uint8Array, Uint8Array]> {
  // Errors are kept one place to the right, so that both edges have a neighbour.
  let errors = new Float32Array(width + 2);
  for (let row = 0; row < height; row++) {
    const planes: [Uint8Array, Uint8Array] = [new Uint8Array((width + 7) >> 3), new Uint8Array((width + 7) >> 3)];
    const below = new Float32Array(width + 2);
    let fromLeft = 0;
    for (let column = 0; column < width; column++) {
      const grey = (greys[row * width + column] as number) + (errors[column + 1] as number) + fromLeft;
      const level = nearestLevel(grey, toning);
      const [at, bit] = [column >> 3, 0x80 >> (column & 7)];
      if (level & 2) planes[0][at] = (planes[0][at] as number) | bit;
      if (level & 1) planes[1][at] = (planes[1][at] as number) | bit;
      if (!toning.dither) continue;
      const sixteenth = (grey - (FOUR_GREYS[level] as number)) / 16;
      fromLeft = 7 * sixteenth;
      below[column] = (below[column] as number) + 3 * sixteenth;
      below[column + 1] = (below[column + 1] as number) + 5 * sixteenth;
      below[column + 2] = sixteenth;
    }
    errors = below;
    yield planes;
  }
}

/** For each row: `graphic`, in four greys `graphic-grey`, and `feed 1` (p37). */
export function graphicLines(picture: Picture, toning: Toning, catalog: Catalog): Uint8Array {
  const feed = encodeCommand(catalog.get('feed'), [1]);
  const commands: Uint8Array[] = [];
  for (const [first, second] of planesOf(picture, toning)) {
    commands.push(encodeCommand(catalog.get('graphic'), [first]));
    if (toning.fourGreys) commands.push(encodeCommand(catalog.get('graphic-grey'), [second]));
    commands.push(feed);
  }
  return concatBytes(commands);
}
