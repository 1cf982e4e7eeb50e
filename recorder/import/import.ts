import type { Recording } from '../recording.ts';
import type { Source } from '../source/source.ts';
import { type Importer, recordingOfCapture } from './capture.ts';
import { importHexDump } from './dumps/hex-dump.ts';
import { importPlainHex } from './dumps/plain-hex.ts';
import { importRaw } from './dumps/raw.ts';
import { importDocklight } from './logs/docklight.ts';
import { importSocat } from './logs/socat.ts';
import type { Format, ImportOptions } from './options.ts';
import { importPcap } from './pcap/pcap.ts';
import { importStrace } from './strace/strace.ts';

type CaptureFormat = Exclude<Format, 'cxrec'>;

const IMPORTERS: Readonly<Record<CaptureFormat, Importer>> = {
  pcap: importPcap,
  docklight: importDocklight,
  socat: importSocat,
  strace: importStrace,
  hexdump: importHexDump,
  hex: importPlainHex,
  raw: importRaw,
};

export async function importCapture(source: Source, format: CaptureFormat, options: ImportOptions): Promise<Recording> {
  return recordingOfCapture(source, await IMPORTERS[format](source, options), options);
}
