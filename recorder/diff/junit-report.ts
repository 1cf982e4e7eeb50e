// One test case for each command, so that a CI server can follow each from build to build.
import { printable } from '../../protocol/text/printable.ts';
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

interface TestCase {
  readonly name: string;
  /** Empty if it passed. */
  readonly faults: readonly string[];
  readonly total: number;
}

function testCasesOf({ commands, differencesOf, failures }: DiffResult): TestCase[] {
  const cases = commands.map((command) => {
    const found = differencesOf(command);
    return {
      name: command ?? UNSOLICITED,
      faults: found.slice(0, MOST_LISTED).map(describeDifference),
      total: found.length,
    };
  });
  return failures?.length ? [...cases, { name: '(run)', faults: failures, total: failures.length }] : cases;
}

function testCaseXml({ name, faults, total }: TestCase, verdict: string): string {
  const start = `    <testcase classname="cxone.diff" name="${xml(name)}"`;
  if (total === 0) return `${start}/>`;
  const message = `${faults[0]}${total > 1 ? `, and ${total - 1} more` : ''}`;
  const details = xmlLines([verdict, ...faults, describeRest(total, MOST_LISTED)]);
  return `${start}>\n      <failure message="${xml(message)}">${details}</failure>\n    </testcase>`;
}

export function junitReport(result: DiffResult): string {
  const { a, b, notes, setAside } = result;
  const cases = testCasesOf(result);
  const counts = `tests="${cases.length}" failures="${cases.filter(({ total }) => total > 0).length}" errors="0"`;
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
    ...cases.map((testCase) => testCaseXml(testCase, verdictOf(result))),
    `    <system-out>${xmlLines(output)}</system-out>`,
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}
