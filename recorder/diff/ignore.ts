import type { Catalog } from '../../protocol/catalog/catalog.ts';
import { fieldNames } from '../../protocol/codec/reply-reader.ts';
import { InputError } from '../../protocol/errors.ts';
import { didYouMean } from '../../protocol/text/suggest.ts';
import { alternatives, shortened } from '../../protocol/text/wording.ts';
import { PHASE_FIELDS } from './timing.ts';

/** The name by which bytes that nobody asked for are ignored and reported. */
export const UNSOLICITED = 'unsolicited';

const UNCATALOGUED: readonly string[] = ['unknown', 'gateway', UNSOLICITED];
const COMMON_FIELDS: readonly string[] = ['outcome', 'presence', 'line', 'rx', 'terminator', 'latency'];

export type IsIgnored = (command: string | null, field: string) => boolean;

function readRule(rule: string, catalog: Catalog): { command: string; field: string | undefined } {
  const refuse = (reason: string): InputError => new InputError(`--ignore "${shortened(rule)}": ${reason}`);
  const [name = '', typedField, ...rest] = rule.split('.');
  if (!/^[^\s()]+$/.test(name) || typedField === '' || rest.length > 0) {
    throw refuse('It must be COMMAND or COMMAND.FIELD, such as param.value.');
  }
  const command = name.toLowerCase();
  const spec = catalog.find(command);
  if (!spec && !UNCATALOGUED.includes(command)) {
    const names = [...catalog.commands.map((known) => known.name), ...UNCATALOGUED];
    throw refuse(`There is no command "${shortened(name)}".${didYouMean(name, names)}`);
  }
  if (typedField === undefined) return { command, field: undefined };
  const phases = command === 'status' ? Object.values(PHASE_FIELDS) : [];
  const fields = [...(spec ? fieldNames(spec) : []), ...COMMON_FIELDS, ...phases];
  const field = fields.find((known) => known.toLowerCase() === typedField.toLowerCase());
  if (field !== undefined) return { command, field };
  const advice = didYouMean(typedField, fields) || ` Choose ${alternatives(fields)}.`;
  throw refuse(`${command} has no field "${shortened(typedField)}".${advice}`);
}

/** Throws an InputError for a rule that could never apply. One entry may hold several rules, between commas. */
export function checkIgnores(rules: readonly string[] = [], catalog: Catalog): IsIgnored {
  const ignored = new Map<string, Set<string | undefined>>();
  for (const rule of rules.flatMap((entry) => entry.split(','))) {
    const { command, field } = readRule(rule.trim(), catalog);
    ignored.set(command, (ignored.get(command) ?? new Set<string | undefined>()).add(field));
  }
  return (command, field) => {
    const fields = ignored.get(command ?? UNSOLICITED);
    return fields !== undefined && (fields.has(undefined) || fields.has(field));
  };
}
