import type { CommandSpec } from '../spec.ts';
import { esc, SPECIAL_COMMAND, unknown } from './vocabulary.ts';

type Entry = Omit<CommandSpec, 'group'>;

function special(name: string, opcode: string, page: number, help: string): Entry {
  return {
    name,
    opcode: esc(opcode),
    params: [],
    help,
    evidence: 'documented',
    page,
    optional: true,
    hazard: SPECIAL_COMMAND,
    noExample: 'On a standard model it may do anything.',
  };
}

function gateway(name: string, opcode: string, page: number, device: string): Entry {
  return {
    ...special(name, opcode, page, `Open a gateway to ${device}. All bytes then pass through, both ways.`),
    gateway: 'opens',
    hazard: {
      risk: `${SPECIAL_COMMAND.risk} While the gateway is open, the printer obeys nothing.`,
      undo: 'gateway-off closes it.',
    },
  };
}

const COMMANDS: readonly Entry[] = [
  {
    name: 'motor-forward',
    opcode: esc('F'),
    params: [],
    help: 'Run the transport motor forward.',
    evidence: 'documented',
    caveats: [unknown('The other transport commands, stop among them.')],
    page: 38,
    hazard: { risk: 'It starts the motor, and no command to stop it is known.', undo: 'Try reset 1, or switch off.' },
    noExample: 'No command to stop the motor is known.',
  },
  gateway('aux-on', '8', 39, 'an external device on the CHIP port (9600 Bd)'),
  gateway('transparent-on', '6', 40, 'a device inside the printer'),
  {
    ...special(
      'gateway-off',
      '7PRINTER',
      39,
      'Close either gateway. It counts only after 50 ms of silence, with less than 50 ms between its bytes.',
    ),
    gateway: 'closes',
  },
  special('hopper', 'c', 41, 'Take a card from the hopper.'),
  special('eject-back', '%h', 41, 'Eject the card at the rear.'),
  special('capture', 'Y', 41, 'Keep the card at the rear.'),
  {
    ...special('direction', '#', 14, 'Read the direction detector.'),
    reply: { kind: 'open', due: true },
    caveats: [unknown("The reply's format.")],
  },
];

export const TRANSPORT_COMMANDS: readonly CommandSpec[] = COMMANDS.map((spec) => ({ ...spec, group: 'transport' }));
