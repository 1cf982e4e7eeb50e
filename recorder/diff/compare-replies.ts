import { sameBytes } from '../../protocol/bytes.ts';
import type { Reply } from './vocabulary.ts';

function bodyOf({ rx, terminatorLength }: Reply): Uint8Array {
  return rx.subarray(0, rx.length - terminatorLength);
}

/** The fields in which two replies to one request differ. What merely follows from one of them is not named too. */
export function differingFields(command: string | null, a: Reply, b: Reply): string[] {
  if (a.outcome !== b.outcome) return ['outcome'];
  const [names, otherNames] = [Object.keys(a.fields), Object.keys(b.fields)];
  if (names.length === 0 || otherNames.length === 0) return sameBytes(a.rx, b.rx) ? [] : ['rx'];
  let fields = names.filter((name) => a.fields[name] !== b.fields[name]);
  // The same values can be spelt in two ways: with spaces, say.
  if (fields.length === 0 && !sameBytes(bodyOf(a), bodyOf(b))) fields = ['rx'];
  // A stripe that was not read has no data.
  if (fields.includes('result')) fields = fields.filter((name) => a.fields[name] !== null && b.fields[name] !== null);
  if (command === 'firmware') fields = fields.filter((name) => name !== 'firmware');
  return a.terminatorLength === b.terminatorLength ? fields : [...fields, 'terminator'];
}
