// The rules of partial erase that depend on other commands (p32).
import type { Exchange } from '../conversation/exchange.ts';
import type { Note } from '../events.ts';
import { printable } from '../text/printable.ts';
import { isPowerCycle, type Report, type Watch } from './finding.ts';

const FIRST_FIRMWARE = 804;

function isTooOld(firmware: string): boolean {
  return Number(/^CX *(\d+)$/i.exec(firmware)?.[1] ?? Infinity) < FIRST_FIRMWARE;
}

export class PartialEraseWatch implements Watch {
  readonly #report: Report;
  readonly #givenFirmware: string | undefined;
  #firmware: string | undefined;
  /** The first use, while the firmware is unknown. */
  #unjudged: Exchange | undefined;
  #isStored = false;
  // Of the card that is being put together.
  #rectangle: Exchange | undefined;
  #follower: Exchange | undefined;
  #grey: Exchange | undefined;

  constructor(report: Report, firmware: string | undefined) {
    this.#report = report;
    this.#givenFirmware = firmware;
    this.#firmware = firmware;
  }

  see(exchange: Exchange): void {
    const { command, fields } = exchange;
    if (command === 'partial-erase') {
      this.#onPartialErase(exchange);
    } else if (command === 'print' || command === 'reset') {
      this.#endCard(command === 'print');
    } else {
      if (this.#rectangle) this.#follower ??= exchange;
      if (command === 'graphic-grey') this.#grey ??= exchange;
      if (command === 'firmware' && typeof fields.firmware === 'string') this.#onFirmware(fields.firmware);
    }
  }

  note(note: Note): void {
    if (isPowerCycle(note)) this.#endCard(false);
    if (note.type !== 'link' || note.state !== 'closed') return;
    // A flasher may have had the port meanwhile.
    this.#firmware = this.#givenFirmware;
    this.#unjudged = undefined;
  }

  forget(): void {
    this.#isStored = false;
    this.#clearCard();
  }

  finish(): void {
    this.#endCard(false);
  }

  #onPartialErase(exchange: Exchange): void {
    const [form] = exchange.args;
    if (form !== 2) this.#isStored = form === 1;
    this.#rectangle = form === 0 ? undefined : exchange;
    this.#follower = undefined;
    if (this.#firmware === undefined) this.#unjudged ??= exchange;
    else this.#judgeFirmware(exchange, this.#firmware);
  }

  #onFirmware(firmware: string): void {
    this.#firmware = firmware;
    if (this.#unjudged) this.#judgeFirmware(this.#unjudged, firmware);
    this.#unjudged = undefined;
  }

  #judgeFirmware(exchange: Exchange, firmware: string): void {
    if (!isTooOld(firmware)) return;
    const message = `Firmware ${printable(firmware)} lacks partial erase, which came with CX0000804 (the code is inferred).`;
    this.#report('partial-erase-old-firmware', exchange, message);
  }

  #endCard(printed: boolean): void {
    const rectangle = this.#rectangle;
    // Form 1 without a print only stores the rectangle.
    if (rectangle && this.#follower && (printed || rectangle.args[0] === 2)) {
      const message = `${this.#follower.command} came after partial-erase, which must be the last command before print.`;
      this.#report('partial-erase-not-last', rectangle, message);
    }
    if (this.#grey && rectangle) {
      this.#report(
        'partial-erase-with-greyscale',
        rectangle,
        'This card has greyscale, which partial erase rules out.',
      );
    } else if (this.#grey && this.#isStored && printed) {
      const message = 'The rectangle that partial-erase 1 stored is still in force, and it rules out greyscale.';
      this.#report('partial-erase-with-greyscale', this.#grey, message);
    }
    this.#clearCard();
  }

  #clearCard(): void {
    this.#rectangle = undefined;
    this.#follower = undefined;
    this.#grey = undefined;
  }
}
