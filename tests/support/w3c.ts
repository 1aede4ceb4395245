import { readdirSync, readFileSync } from 'node:fs';
import Ajv from 'ajv-draft-04';
import addFormats from 'ajv-formats';
import { sharedPath } from './shared-data';

const read = (path: string) => JSON.parse(readFileSync(sharedPath('w3c/schemas', path), 'utf8'));

function compileRules() {
  const ajv = new Ajv({ strict: false, validateSchema: false });
  addFormats(ajv);
  for (const name of readdirSync(sharedPath('w3c/schemas/definitions')))
    ajv.addSchema(read(`definitions/${name}`));
  const compile = (paths: string[]) =>
    paths.map((path) => {
      const schema = read(path);
      return { path, passes: ajv.compile(schema), expected: schema.expectedResult === 'valid' };
    });
  return {
    annotation: compile(read('annotations/annotationMusts.test').assertions),
    collection: compile(read('collections/collectionMusts.test').assertions),
    page: compile(read('collections/pages/pageMusts.test').assertions),
  };
}

let rules: ReturnType<typeof compileRules> | undefined;

export const brokenRules = (kind: 'annotation' | 'collection' | 'page', value: any) =>
  (rules ??= compileRules())[kind]
    .filter(({ passes, expected }) => passes(value) !== expected)
    .map(({ path }) => `${value.id}: ${path}`);

/** The W3C's MUST rules that a collection, its page or its annotations break. */
export const brokenRulesOfExport = (collection: any): string[] => [
  ...brokenRules('collection', collection),
  ...brokenRules('page', collection.first),
  ...collection.first.items.flatMap((item: any) => brokenRules('annotation', item)),
];
