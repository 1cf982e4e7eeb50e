import type { Card } from './card.ts';
import { drawCard } from './draw.ts';
import { MM_PER_INCH } from './geometry.ts';
import { type Picture, resized, turned, WHITE } from './picture.ts';

/**
 * The card in its true proportions, as large as fits in that many square pixels: with half blocks, a terminal cell
 * holds two, one above the other. `lying` turns the card a quarter clockwise.
 */
export function previewCard(card: Card, width: number, height: number, lying: boolean = card.landscape): Picture {
  const face = drawCard(card);
  const [across, along] = [face.width / card.head.dotsPerMm, (face.height / face.dpi) * MM_PER_INCH];
  const scale = lying ? Math.min(height / across, width / along) : Math.min(width / across, height / along);
  const small = resized(face, Math.max(1, Math.round(across * scale)), Math.max(1, Math.round(along * scale)));
  // Averaged, thin strokes would all but vanish.
  const darkened = { ...small, greys: small.greys.map((grey) => Math.round(WHITE * (grey / WHITE) ** 2)) };
  return lying ? turned(darkened) : darkened;
}
