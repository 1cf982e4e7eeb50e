// Keys and keywords in hand-written JSON ignore letter case. The schema tells which strings those are.
import type { Node } from 'jsonc-parser';
import type { core } from 'zod';

type Definition = core.$ZodTypes['_zod']['def'];

/** All that a value may be, with wrappers and unions opened. */
function definitionsOf(schema: core.$ZodType): Definition[] {
  const definition = (schema as core.$ZodTypes)._zod.def;
  if ('innerType' in definition) return definitionsOf(definition.innerType);
  if (definition.type === 'union') return definition.options.flatMap(definitionsOf);
  if (definition.type === 'pipe') return [definition.in, definition.out].flatMap(definitionsOf);
  return [definition];
}

function keywordsOf(definition: Definition): readonly unknown[] {
  if (definition.type === 'enum') return Object.values(definition.entries);
  return definition.type === 'literal' ? definition.values : [];
}

function respellWord(node: Node, words: readonly unknown[]): void {
  if (words.includes(node.value)) return;
  const sought = String(node.value).trim().toLowerCase();
  const value = words.find((word) => typeof word === 'string' && word.toLowerCase() === sought);
  if (value !== undefined) Object.assign(node, { value });
}

function schemasAt(key: string, definition: Definition): core.$ZodType[] {
  if (definition.type === 'record') return [definition.valueType];
  return definition.type === 'object' && Object.hasOwn(definition.shape, key)
    ? [definition.shape[key] as core.$ZodType]
    : [];
}

/** Changes the tree itself, so that a later complaint still finds its place in the text. */
export function respellJson(node: Node, schemas: readonly core.$ZodType[]): void {
  const definitions = schemas.flatMap(definitionsOf);
  if (node.type === 'string' && !definitions.some(({ type }) => type === 'string')) {
    respellWord(node, definitions.flatMap(keywordsOf));
  } else if (node.type === 'array') {
    const elements = definitions.flatMap((definition) => (definition.type === 'array' ? [definition.element] : []));
    for (const child of node.children ?? []) respellJson(child, elements);
  } else if (node.type === 'object') {
    const keys = definitions.flatMap((definition) =>
      definition.type === 'object' ? Object.keys(definition.shape) : [],
    );
    for (const property of node.children ?? []) {
      const [key, value] = property.children as [Node, Node];
      respellWord(key, keys);
      respellJson(
        value,
        definitions.flatMap((definition) => schemasAt(key.value, definition)),
      );
    }
  }
}
