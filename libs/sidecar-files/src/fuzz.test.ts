import { Sidecar } from '@postil/annotations';
import fc from 'fast-check';
import * as Y from 'yjs';
import { readFile, SidecarFileError } from '.';
import { exportPieces } from './exports';
import { bytesOf, layerWithEveryKind, quoted, TestLayer, WORK } from './testing/layer';

const RUNS = {
  seed: Number(process.env.POSTIL_FUZZ_SEED ?? 1),
  numRuns: Number(process.env.POSTIL_FUZZ_RUNS ?? 200),
};

const GOOD = { id: 'urn:good', type: 'Annotation', target: `zim://${WORK}/Bee`, bodyValue: 'Unharmed' };
const KEYS =
  `id @id type target body bodyValue motivation creator created modified postil source selector exact items value
  format purpose uri text tags references article anchor place extra strokes audio origin __proto__ constructor`.split(
    /\s+/,
  );
const word = fc.constantFrom(
  ...[
    'Annotation',
    'Choice',
    'Sound',
    'TextQuoteSelector',
    'replying',
    'tagging',
    'text/html',
    '<p>a<table><b>',
    '\ud83d',
    '\0',
  ],
  ...[
    `zim://${WORK}/%`,
    'zim://',
    'data:audio/webm;base64,A',
    'https://en.wikipedia.org/wiki/Bee#a\n',
    '2026-02-30',
    '```',
    '=1',
  ],
);
const anyOf = (...more: fc.Arbitrary<unknown>[]) =>
  fc.anything({
    key: fc.constantFrom(...KEYS),
    values: [word, word, fc.string(), fc.double(), fc.boolean(), fc.constant(null), ...more],
    maxDepth: 3,
    maxKeys: 4,
  });

let samples: any[];
beforeAll(async () => {
  samples = [
    ...(await layerWithEveryKind().export()).first.items,
    {
      id: 'h1',
      uri: `zim://${WORK}/Bee`,
      user: 'acct:ada@x',
      text: 'Hm',
      tags: ['a'],
      references: ['h0'],
      target: [{}],
    },
    { article: 'A/Bee', anchor: { sectionId: 'Life', text: 'queen' }, note: 'Which?' },
  ];
});

/** A copy with one value, somewhere within it, replaced or added. */
function spoil(value: any, way: number[], key: string, replacement: unknown): any {
  if (typeof value !== 'object' || value === null) return replacement;
  const keys = Object.keys(value);
  const at = way.length > 0 && keys.length > 0 ? keys[way[0] % keys.length] : key;
  const inner = way.length > 0 ? spoil(value[at], way.slice(1), key, replacement) : replacement;
  return Array.isArray(value)
    ? Object.assign([...value], { [Number(at) || 0]: inner })
    : { ...value, [at]: inner };
}

const spoiling = fc.tuple(fc.array(fc.nat(), { maxLength: 4 }), fc.constantFrom(...KEYS), anyOf());

function expectExports(layer: TestLayer) {
  for (const format of ['w3c', 'markdown', 'csv'] as const) {
    const pieces = [...exportPieces(format, layer.entries)];
    const text = pieces.map((piece) => (typeof piece === 'string' ? piece : 'clip')).join('');
    expect(text).toContain('Unharmed');
    if (format === 'w3c') expect(JSON.parse(text).total).toBe(layer.entries.length);
  }
}

test('a spoiled annotation is imported or skipped, harms no other, and is not added twice', () =>
  fc.assert(
    fc.asyncProperty(
      fc.nat(),
      fc.array(spoiling, { minLength: 1, maxLength: 3 }),
      async (which, spoilings) => {
        const item = spoilings.reduce((each, how) => spoil(each, ...how), samples[which % samples.length]);
        const layer = new TestLayer();
        const { imported, skipped } = await layer.import([item, GOOD]);
        expect(layer.annotations).toHaveLength(imported);
        expect(skipped.map(({ reason }) => reason)).not.toContain('It cannot be read.');
        expect((await layer.import([item, GOOD])).imported).toBe(0);
        expectExports(layer);
      },
    ),
    RUNS,
  ));

test('a file with damaged bytes is read, or refused with a sentence', () => {
  const files = [
    JSON.stringify(samples, null, 9),
    samples.map((item) => JSON.stringify(item)).join('\r\n'),
  ].map(bytesOf);
  const change = fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(...bytesOf('{}[]",:\\\n'))));
  fc.assert(
    fc.property(
      fc.nat(1),
      fc.array(change, { maxLength: 3 }),
      fc.option(fc.nat(), { freq: 2 }),
      (which, changes, end) => {
        const file = files[which].slice(0, end === null ? undefined : end % files[which].length);
        for (const [at, byte] of changes) file[at % Math.max(1, file.length)] = byte;
        try {
          readFile(file, WORK);
        } catch (error) {
          expect(error).toBeInstanceOf(SidecarFileError);
          expect((error as Error).message).toMatch(/line \d+, column \d+|empty|holds no/);
        }
      },
    ),
    RUNS,
  );
});

test("whatever a classmate's document holds, the layer is exported", () => {
  const fields = [
    'imported',
    'target',
    'reattached',
    'linkTo',
    'replyTo',
    'created',
    'turn',
    'audio',
    'strokes',
    'note',
  ];
  const value = anyOf(
    fc.bigInt({ min: -(2n ** 62n), max: 2n ** 62n }),
    fc.uint8Array(),
    fc.constant(undefined),
  );
  fc.assert(
    fc.property(
      fc.dictionary(fc.constantFrom(...KEYS.slice(0, -2)), value, { noNullPrototype: true }),
      fc.constantFrom(...fields),
      value,
      (extra, field, other) => {
        const layer = new TestLayer();
        const add = (sidecar: Sidecar) =>
          sidecar.add({ kind: 'highlight', target: quoted('bee'), imported: { id: 'urn:x', extra } });
        layer.sidecar.add({ kind: 'highlight', target: quoted('wax'), note: 'Unharmed' });
        add(layer.sidecar);
        layer.sidecar.doc.getMap<Y.Map<unknown>>('annotations').get(add(layer.sidecar))!.set(field, [other]);
        expectExports(layer);
      },
    ),
    RUNS,
  );
});
