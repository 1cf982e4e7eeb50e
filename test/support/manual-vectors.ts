// Byte values from the CX-one Programmers Manual V1.3, with their pages, or built from its rules.

export const COMMAND_VECTORS = [
  { line: 'reset 1', hex: '1b7231', page: 6 },
  { line: 'enable', hex: '1b31', page: 6 },
  { line: 'status', hex: '1a', page: 6 },
  { line: 'return-card', hex: '1b33', page: 6 },
  { line: 'print', hex: '0c', page: 6 },
  { line: 'energy-offset -20', hex: '1b244f702d303230', page: 16 },
  { line: 'param 0', hex: '1b4d6d3030', page: 21 },
  { line: 'head-status', hex: '1b4131', page: 24 },
  { line: 'firmware', hex: '1b61', page: 24 },
  { line: 'char-size 1 "a"', hex: '1b683161', page: 27 },
  { line: 'erase-area 200 300', hex: '1b65323030333030', page: 31 },
  {
    line: 'x 12; y 750; text "25-02-03"; partial-erase 1 10 300 20 900; print',
    hex: '1b7831321b7937353032352d30322d30331b246131313033303032303930300c',
    page: 32,
  },
  { line: '<ESC>$a11030020900 ; a comment', hex: '1b24613131303330303230393030', page: 32 },
  {
    line: 'feed 1; graphic FFFFFFFFFF; graphic-grey 0000000000; feed 1',
    hex: '1b4a011b4705ffffffffff1b24470500000000001b4a01',
    page: 37,
  },
  { line: '<FF>', hex: '0c', page: 29 },
  { line: 'gateway-off', hex: '1b375052494e544552', page: 39 },
  { line: 'barcode 1 "1234"', hex: '1b7a31313233340d', page: 42 },
  { line: 'mag-read-jis2', hex: '1b244d723331', page: 45 },
  { line: 'mag-write-iso 3 "0123456789"', hex: '1b244d77313330313030313233343536373839', page: 45 },
  { line: 'text "Müller"', hex: '4dfc6c6c6572', page: 50 },
];

export const REPLY_VECTORS = [
  { line: 'status', hex: '14', fields: { printing: true, backSensor: true, error: false, heatingUp: false }, page: 23 },
  { line: 'status', hex: 'ff', fields: { heatingUp: true, error: null, cardInPosition: null }, page: 23 },
  { line: 'firmware', hex: '4358303030303030310d', fields: { firmware: 'CX0000001' }, page: 24 },
  {
    line: 'head-status',
    hex: '30303033303137323735',
    fields: { state: 0, missingDots: 3, firstGap: 17, lastGap: 275 },
    page: 24,
  },
  { line: 'param 0', hex: '2b3030313530', fields: { value: 150 }, page: 21 },
  { line: 'char-size 1 "a"', hex: '303431300d', fields: { heightBytes: 4, widthDots: 10 }, page: 27 },
  { line: 'get-print-area', hex: '343030373030', fields: { from: 400, to: 700 }, page: 31 },
  { line: 'mag-read-iso 3', hex: '30313030313233343536373839', fields: { result: 'ok', data: '0123456789' }, page: 44 },
  { line: 'mag-read-iso 3', hex: '393939', fields: { result: 'blank' }, page: 44 },
  { line: 'mag-write-iso 3 "0123456789"', hex: '2b', fields: { written: true }, page: 45 },
];

export const REFUSED_LINES = [
  'x 99',
  'erase-area 100 900',
  'partial-erase 2 10 300 30 900',
  'barcode 1 "123"',
  'resolution 2',
  'energy-offset 201',
  'mag-write-iso 2 "12A4"',
  'text "á"',
];
