// One test case for each command, so that a CI server can follow each from build to build.
import { printable } from '../../protocol/text/printable.ts';
import { count } from '../../protocol/text/wording.ts';
import { UNSOLICITED } from './ignore.ts';
import type { DiffResult } from './result.ts';
import {
  describeDifference,
  describePlace,
  describeRest,
  describeSide,
  qualificationsOf,
  verdictOf,
} from './wording.ts';

const MOST_LISTED = 100;

/** XML cannot hold control characters, U+FFFE or U+FFFF in any spelling. */
function xml(text: string): string {
  return printable(text)
    .replace(/[\ufffe\uffff]/g, '\ufffd')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function xmlLines(lines: readonly string[]): string {
  return lines.filter(Boolean).map(xml).join('\n');
}

function testCase(result: DiffResult, command: string | null): string {
  const start = `    <testcase classname="cxone.diff" name="${xml(command ?? UNSOLICITED)}"`;
  const found = result.differencesOf(command);
  if (found.length === 0) return `${start}/>`;
  const lines = found.slice(0, MOST_LISTED).map(describeDifference);
  const message = found.length === 1 ? (lines[0] as string) : `${count(found.length, 'difference')}, first ${lines[0]}`;
  const details = xmlLines([verdictOf(result), ...lines, describeRest(found.length, MOST_LISTED)]);
  return `${start}>\n      <failure type="difference" message="${xml(message)}">${details}</failure>\n    </testcase>`;
}

export function junitReport(result: DiffResult): string {
  const { a, b, commands, notes, setAside } = result;
  const failures = commands.filter((command) => result.differencesOf(command).length > 0).length;
  const counts = `tests="${commands.length}" failures="${failures}" errors="0"`;
  const properties = Object.entries({ a, b }).flatMap(([side, summary]) =>
    Object.entries(summary).flatMap(([key, value]) => (value === null ? [] : [[`${side}.${key}`, value] as const])),
  );
  const output = [
    verdictOf(result),
    `A: ${describeSide(a)}`,
    `B: ${describeSide(b)}`,
    ...qualificationsOf(result),
    ...notes.slice(0, MOST_LISTED).map((note) => `Note: ${note.message} (${describePlace(note)})`),
    describeRest(notes.length, MOST_LISTED),
  ];
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="cxone diff" ${counts}>`,
    `  <testsuite name="cxone diff" ${counts} skipped="0">`,
    '    <properties>',
    ...[...properties, ['setAside', setAside] as const].map(
      ([name, value]) => `      <property name="${name}" value="${xml(String(value))}"/>`,
    ),
    '    </properties>',
    ...commands.map((command) => testCase(result, command)),
    `    <system-out>${xmlLines(output)}</system-out>`,
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}
