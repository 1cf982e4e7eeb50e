import type { Command } from 'commander';
import { entriesOf } from '../../../recorder/entries.ts';
import { type CatalogOptions, loadCatalog } from '../../files/load-catalog.ts';
import { ExchangeFormat, type FormatOptions } from '../exchange-format.ts';
import { addCatalogOption, addFormatOptions } from '../options.ts';
import { streamResult } from '../output.ts';
import { addCaptureOptions, type CaptureOptions, openTraffic } from '../traffic-input.ts';

export async function show(file: string, options: CatalogOptions & FormatOptions & CaptureOptions): Promise<void> {
  const catalog = await loadCatalog(options);
  const recording = await openTraffic(file, options);
  const format = new ExchangeFormat(recording.header, options);
  await streamResult(format.heading());
  for await (const entries of entriesOf(recording, catalog)) {
    let text = '';
    for (const entry of entries) text += format.entry(entry);
    await streamResult(text);
  }
}

export function define(command: Command): void {
  addCaptureOptions(addCatalogOption(addFormatOptions(command)))
    .argument('<file>', 'a recording or a capture')
    .action(show);
}
