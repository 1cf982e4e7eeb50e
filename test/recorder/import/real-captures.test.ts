// Captures of other devices, by other people. The project holds no copy, so these skip without the folder.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readFile } from '../../support/captures.ts';
import { ROOT } from '../../support/program.ts';

const FOLDER = join(ROOT, '../shared/captures');

const summary = (hex: string) =>
  `${hex.length / 2} ${createHash('sha256').update(hex, 'hex').digest('hex').slice(0, 16)}`;

describe.skipIf(!existsSync(FOLDER))('real captures', () => {
  it.each([
    ['dymo450.pcapng', '1041 140a6e2e39eea6a9', '13 2ba37ce95b36e7ad'],
    ['docklight-drive_hex.txt', '292 6d0f24cfd18a20f3', '778 d33c9b04a9ba333b'],
    ['docklight-modem_hex.txt', '105 5c20b098a5fe382e', '273 ded25a8fb2f0b7f5'],
  ])('%s gives exactly its bytes', async (name, sent, received) => {
    const { tx, rx, gaps, warnings } = await readFile(join(FOLDER, name));
    expect([summary(tx), summary(rx), gaps, warnings]).toEqual([sent, received, [], '']);
  });

  it('docklight-drive_asc.txt is called ambiguous, with a gap wherever the hex log has a comment', async () => {
    const [ascii, hex] = await Promise.all(
      ['asc', 'hex'].map((kind) => readFile(join(FOLDER, `docklight-drive_${kind}.txt`))),
    );
    expect(ascii.warnings).toMatch(/ambiguous.*HEX/);
    expect([ascii.tx, ascii.rx, ascii.gaps.length]).toEqual([hex.tx, hex.rx, hex.marks.length]);
  });
});
