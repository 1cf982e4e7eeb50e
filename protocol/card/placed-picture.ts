// Sizes a PNG for the place on the card where it will start.
import { InputError } from '../errors.ts';
import { DOTS_PER_X, HEADS, type Head, type HeadName, MICRO_LINES_PER_INCH, MM_PER_INCH } from './geometry.ts';
import { type Toning, withFullContrast } from './graphic-lines.ts';
import type { CardLayout } from './layout.ts';
import { type Picture, resized, turned } from './picture.ts';
import { readPngHeader } from './png-header.ts';
import { readPng } from './read-png.ts';

export interface PictureOptions extends Toning {
  /** Shrink what is too large. */
  readonly fit: boolean;
  /** Turn it a quarter anticlockwise, so that it is upright when the card lies on its long side. */
  readonly landscape: boolean;
  /** Stretch it along y, because a dot is not square. */
  readonly trueProportions: boolean;
  readonly head: HeadName | undefined;
}

type Size = Pick<Picture, 'width' | 'height'>;

/** In dots and lines of dots. */
export interface Room {
  readonly head: Head;
  readonly dpi: number;
  readonly x: number;
  readonly y: number;
  /** The most that this head prints. */
  readonly most: Size;
  /** What is left from x and y. */
  readonly left: Size;
}

export function roomAt(layout: CardLayout, headName: HeadName | undefined): Room {
  const head = headName ? HEADS[headName] : layout.head;
  const { x, y } = layout.position;
  const { dpi } = layout.settings;
  const { top, right, bottom } = head.printable;
  const lines = (microLines: number): number => Math.max(0, Math.floor((microLines * dpi) / MICRO_LINES_PER_INCH));
  const most = { width: right - head.firstX * DOTS_PER_X, height: lines(bottom - top) };
  const width = Math.max(0, Math.min(most.width, right - x * DOTS_PER_X));
  return { head, dpi, x, y, most, left: { width, height: Math.min(most.height, lines(layout.printable.bottom - y)) } };
}

function exceeds(size: Size, limit: Size): boolean {
  return size.width > limit.width || size.height > limit.height;
}

function inWords({ width, height }: Size): string {
  return `${width} x ${height}`;
}

function sizeOnCard(file: Size, options: PictureOptions, room: Room, lenient: boolean): Size {
  const { head, dpi, x, y, most, left } = room;
  const [width, rows] = options.landscape ? [file.height, file.width] : [file.width, file.height];
  const stretch = options.trueProportions ? dpi / MM_PER_INCH / head.dotsPerMm : 1;
  const size = { width, height: Math.max(1, Math.round(rows * stretch)) };
  if (!exceeds(size, left)) return size;

  const needs = inWords(size) === inWords(file) ? '' : `, or ${inWords(size)} dots on the card`;
  const itIs = `It is ${inWords(file)} pixels${needs}`;
  if (!options.fit && exceeds(size, most)) {
    const other = head === HEADS.dk200 && size.width > most.width ? ', or head dk300 if the printer has that' : '';
    throw new InputError(
      `${itIs}, but the ${head.title} head prints at most ${inWords(most)} dots. Add the word fit to shrink it${other}.`,
    );
  }
  const scale = Math.min(left.width / size.width, left.height / size.height);
  if (options.fit && scale > 0) {
    return { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(size.height * scale)) };
  }
  if (lenient && !options.fit) return size;
  const remedy = options.fit ? '' : ', or add the word fit to shrink it';
  throw new InputError(`${itIs}, but from x ${x}, y ${y} only ${inWords(left)} dots print. Start it earlier${remedy}.`);
}

/** With `lenient`, it may run off the printable area, for `check` and `render` to show. Errors have no place. */
export function placedPicture(png: Uint8Array, options: PictureOptions, room: Room, lenient: boolean): Picture {
  const { width, height } = sizeOnCard(readPngHeader(png), options, room, lenient);
  const toldHow = options.fourGreys || options.dither || options.threshold !== undefined;
  const picture = toldHow ? readPng(png) : withFullContrast(readPng(png));
  return options.landscape ? turned(turned(turned(resized(picture, height, width)))) : resized(picture, width, height);
}
