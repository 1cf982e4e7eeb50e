import { expect, test } from 'vitest';
import { LineEditor } from '../../../app/workbench/composer/line-editor.ts';

type Edit = (editor: LineEditor) => void;

// The bar is the cursor. The results are those of GNU readline.
test.each<[string, string, Edit]>([
  ['font-large; x 12|', 'font-large; x |', (editor) => editor.erase('blank-left')],
  ['font-large |', '|', (editor) => editor.erase('blank-left')],
  ['font-large |', 'font-|', (editor) => editor.erase('word-left')],
  ['x| 12; y', 'x|; y', (editor) => editor.erase('word-right')],
  ['x 12|; y 7', 'x 12; y| 7', (editor) => editor.move('word-right')],
  ['stauts|', 'staust|', (editor) => editor.transpose()],
  ['stau|ts', 'statu|s', (editor) => editor.transpose()],
  ['|x', '|x', (editor) => editor.transpose()],
  ['a😀|', 'a|', (editor) => editor.erase('left')],
  ['x 1\ny |7\nprint', 'x 1\ny |\nprint', (editor) => editor.erase('end')],
  ['x 1\nprint|', 'x 1|\nprint', (editor) => editor.moveLine(-1)],
  [
    'x 1; |y 7',
    'y 7|x 1; ',
    (editor) => {
      editor.erase('end');
      editor.move('start');
      editor.yank();
    },
  ],
])('%j becomes %j', (before, after, edit) => {
  const editor = new LineEditor();
  editor.set(before.replace('|', ''), before.indexOf('|'));
  edit(editor);
  expect(`${editor.text.slice(0, editor.cursor)}|${editor.text.slice(editor.cursor)}`).toBe(after);
});
