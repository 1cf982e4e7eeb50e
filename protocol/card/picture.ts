/** Rows of greys from the top, 0 black to 255 white. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly greys: Uint8Array;
}

export const WHITE = 255;
export const BLACK = 0;
/** By a dot's two bits, (G, $G) (p37). */
export const FOUR_GREYS: readonly number[] = [WHITE, 170, 85, BLACK];

export function blankPicture(width: number, height: number): Picture {
  return { width, height, greys: new Uint8Array(width * height).fill(WHITE) };
}

/** Averages each row into `length` pixels, and makes it a column. */
function scaleAndTranspose({ width, height, greys }: Picture, length: number): Picture {
  const scaled = new Uint8Array(length * height);
  const step = width / length;
  for (let row = 0; row < height; row++) {
    for (let at = 0; at < length; at++) {
      const from = at * step;
      const to = Math.min(width, from + step);
      let sum = 0;
      for (let column = Math.floor(from); column < to; column++) {
        sum += (greys[row * width + column] as number) * (Math.min(to, column + 1) - Math.max(from, column));
      }
      scaled[at * height + row] = Math.round(sum / step);
    }
  }
  return { width: height, height: length, greys: scaled };
}

/** Each new pixel is the average of what it covers. */
export function resized(picture: Picture, width: number, height: number): Picture {
  if (width === picture.width && height === picture.height) return picture;
  return scaleAndTranspose(scaleAndTranspose(picture, width), height);
}

/** By a quarter, clockwise. */
export function turned({ width, height, greys }: Picture): Picture {
  const result = new Uint8Array(greys.length);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      result[column * height + height - 1 - row] = greys[row * width + column] as number;
    }
  }
  return { width: height, height: width, greys: result };
}
