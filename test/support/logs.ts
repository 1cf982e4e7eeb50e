// The conversation in each text form, for tests that need no system program.
import { toSpacedHex } from '../../protocol/bytes.ts';
import { HOST_BYTES, range, TRANSFERS } from './captures.ts';

const millisecond = (t: number) => String(t / 1000).padStart(3, '0');

export function docklightLog({
  stamp = (ms: string) => `13.03.2019 14:10:25.${ms}`,
  channels = { tx: 'TX', rx: 'RX' },
  kind = 'HEX',
  spell = (bytes: Buffer) => `${toSpacedHex(bytes).toUpperCase()} `,
} = {}) {
  return [
    `Docklight Log File (${kind}) - Started ${stamp('000')} `,
    '',
    ...TRANSFERS.map(({ t, type, bytes }) => `${stamp(millisecond(t))} [${channels[type]}] - ${spell(bytes)}`),
    '',
    `Docklight Log File (${kind}) - Stopped ${stamp('999')} `,
    '',
  ].join('\n');
}

export function socatLog(fraction = (ms: string) => `${ms}000`) {
  const passed = { tx: 0, rx: 0 };
  const blocks = TRANSFERS.map(({ t, type, bytes }) => {
    const from = passed[type];
    passed[type] += bytes.length;
    const heading = `2026/01/05 09:30:00.${fraction(millisecond(t))}  length=${bytes.length} from=${from}`;
    return `${type === 'tx' ? '>' : '<'} ${heading} to=${passed[type] - 1}\n ${toSpacedHex(bytes).toLowerCase()}\n`;
  });
  return blocks.join('');
}

/** `longest` is strace's -s. */
export function straceLog(longest = Infinity) {
  const calls = TRANSFERS.map(({ t, type, bytes }) => {
    const shown = `"${bytes.subarray(0, longest).toString('hex').replace(/../g, '\\x$&')}"${bytes.length > longest ? '...' : ''}`;
    const call = `${type === 'tx' ? 'write' : 'read'}(3, ${shown}, ${type === 'tx' ? bytes.length : 64})`;
    return `1767605400.${millisecond(t)}000 ${call} = ${bytes.length} <0.000000>\n`;
  });
  return `1767605399.000000 openat(AT_FDCWD, "/dev/ttyUSB0", O_RDWR|O_NOCTTY) = 3 <0.000010>\n${calls.join('')}`;
}

export function hexDump() {
  const rows = range(0, HOST_BYTES.length, 16).map((at) => {
    const row = HOST_BYTES.subarray(at, at + 16);
    const text = row.toString('latin1').replace(/[^ -~]/g, '.');
    return `${at.toString(16).padStart(8, '0')}  ${toSpacedHex(row).toLowerCase().padEnd(48)}  |${text}|\n`;
  });
  return `${rows.join('')}${HOST_BYTES.length.toString(16).padStart(8, '0')}\n`;
}

export function recordingText() {
  const lines = [
    { format: 'cxone-recording', version: 1, started: '2026-01-05T09:30:00.000Z', target: '/dev/ttyUSB0' },
    ...TRANSFERS.map(({ t, type, bytes }) => ({ t, type, hex: bytes.toString('hex') })),
  ];
  return lines.map((line) => `${JSON.stringify(line)}\n`).join('');
}
