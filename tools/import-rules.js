import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import ts from 'typescript';

// Nx orders the projects. These rules order the files inside one, counting type-only and dynamic imports too.

/** Each may import itself and those after it. */
const WEB_LAYERS = ['app', 'features', 'data', 'ui', 'i18n', 'lib'];
/** A feature may use the features after it, so features can form no circle. */
const FEATURES = [
  'home',
  'inbox',
  'admin',
  'asking',
  'classes',
  'groups',
  'questions',
  'account',
  'notebook',
  'revision',
  'packs',
  'reader',
  'search',
  'library',
  'notes',
];

function importsIn(file, text) {
  return ts.preProcessFile(text).importedFiles.flatMap(({ fileName, pos }) => {
    if (!fileName.startsWith('.')) return [];
    const stem = resolve(dirname(file), fileName);
    const target = [`${stem}.ts`, `${stem}.tsx`, resolve(stem, 'index.ts'), stem].find(existsSync);
    return target ? [{ target, pos }] : [];
  });
}

/** `faultOf` gives the message for a bad import, and nothing for a good one. */
const importRule = (faultOf) => ({
  meta: { type: 'problem', schema: [] },
  create: ({ filename, sourceCode, report }) => ({
    Program() {
      for (const { target, pos } of importsIn(filename, sourceCode.text)) {
        const message = faultOf(filename, target);
        if (message) report({ loc: sourceCode.getLocFromIndex(pos), message });
      }
    },
  }),
});

const imported = new Map();

function targetsOf(file) {
  if (!imported.has(file)) {
    const imports = /(?<!\/generated\/.*)\.tsx?$/.test(file)
      ? importsIn(file, readFileSync(file, 'utf8'))
      : [];
    imported.set(
      file,
      imports.map(({ target }) => target),
    );
  }
  return imported.get(file);
}

export const noCircle = importRule((file, target) => {
  // A map visits what is added while it is walked, so this finds the shortest way back.
  const ways = new Map([[target, [target]]]);
  for (const [from, way] of ways) {
    if (from === file)
      return `These imports form a circle: ${[file, ...way].map((each) => relative(dirname(file), each)).join(' → ')}`;
    for (const next of targetsOf(from)) if (!ways.has(next)) ways.set(next, [...way, next]);
  }
});

const placeOf = (file) => file.split(sep).join('/').split('apps/web/src/').at(-1).split('/');

export const webLayers = importRule((file, target) => {
  const [[layer, feature], to] = [placeOf(file), placeOf(target)];
  const [toLayer, toFeature, toFile] = to;
  if (!WEB_LAYERS.includes(toLayer)) return `Move this file into one of ${WEB_LAYERS.join(', ')}.`;
  if (WEB_LAYERS.indexOf(toLayer) < WEB_LAYERS.indexOf(layer))
    return `${layer} may not import ${toLayer}. The order is ${WEB_LAYERS.join(' → ')}.`;
  if (to.at(-1) === 'writable.ts' && layer !== 'data')
    return 'Only data changes the workspace. Add a function there, and call it.';
  if (toLayer !== 'features' || (layer === 'features' && feature === toFeature)) return undefined;
  if (toFile !== 'index.ts') return `Import the feature ${toFeature} through its index.`;
  if (layer === 'features' && !FEATURES.slice(FEATURES.indexOf(feature)).includes(toFeature))
    return `${feature} may not use ${toFeature}. Let app hand it in, or see the order in tools/import-rules.js.`;
});
