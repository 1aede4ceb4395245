import { Sidecar } from '@postil/annotations';
import * as Y from 'yjs';
import { clipHash, type Entry, exportW3c, importFile, type ImportOptions } from '..';

export const WORK = 'wikipedia_en_bees';
export const quoted = (exact: string, path = 'A/Honey_bee') => ({
  work: WORK,
  path,
  quote: { exact, prefix: 'before ', suffix: ' after' },
});

export const bytesOf = (file: unknown) =>
  file instanceof Uint8Array
    ? file
    : new TextEncoder().encode(typeof file === 'string' ? file : JSON.stringify(file));

/** One member's sidecar and clips, in memory. */
export class TestLayer {
  readonly sidecar = new Sidecar();
  readonly clips = new Map<string, Uint8Array>();

  constructor(readonly author = 'ada') {}

  /** Read back from the encoded document, as another device would. */
  get entries(): Entry[] {
    const copy = new Sidecar();
    Y.applyUpdate(copy.doc, Y.encodeStateAsUpdate(this.sidecar.doc));
    return copy.all().map((annotation) => ({ sidecar: this.author, author: this.author, annotation }));
  }

  get annotations() {
    return this.entries.map((entry) => entry.annotation);
  }

  import(file: unknown, options: Partial<ImportOptions> = {}) {
    return importFile(bytesOf(file), {
      work: WORK,
      into: this.sidecar,
      sidecar: this.author,
      author: this.author,
      existing: this.entries,
      saveClip: async ({ hash, bytes }) => void this.clips.set(hash, bytes),
      ...options,
    });
  }

  async export() {
    const { parts } = await exportW3c(this.entries, { getClip: async (hash) => this.clips.get(hash) });
    return JSON.parse(parts.join(''));
  }
}

export function layerWithEveryKind() {
  const layer = new TestLayer();
  const { sidecar } = layer;
  const sound = Uint8Array.from({ length: 3000 }, (_, i) => i * 7);
  const hash = clipHash(sound);
  layer.clips.set(hash, sound);
  const page = { work: WORK, path: 'A/Bee? 100% +#🐝/é', title: 'Bee' };
  const first = sidecar.add({
    kind: 'highlight',
    target: { ...quoted('waggle dance'), title: 'Honey bee', position: 120, archiveId: 'edition-1' },
    reattached: { ...quoted('round dance', 'Bee_dance'), position: 7 },
    color: 'pink',
    note: '**Look**\r\nשלום 世界 ',
    tags: ['exam', 'b c'],
    created: '2019-03-04T05:06:07.008Z',
    modified: '2020-01-01T00:00:00.000Z',
  });
  const replyTo = { sidecar: layer.author, id: first };
  sidecar.add({ kind: 'reply', target: page, note: 'Why?', replyTo, turn: 3 });
  sidecar.add({
    kind: 'highlight',
    target: { ...page, quote: { exact: 'plain', prefix: '', suffix: '.', lookAlike: 0.7 } },
  });
  sidecar.add({ kind: 'highlight', target: { ...page, section: { heading: 'Life cycle', text: 'larva' } } });
  sidecar.add({ kind: 'page-note', target: page, note: 'Ours' });
  sidecar.add({ kind: 'bookmark', target: page, deleted: true });
  sidecar.add({
    kind: 'drawing',
    target: { ...page, quote: { exact: '', prefix: '', suffix: '' } },
    strokes: [
      { tool: 'marker', color: 'blue', width: 0.4, box: [3.5, 1.2], points: [0, -0.1, 0.5, 1.25, 2, 1] },
    ],
  });
  sidecar.add({
    kind: 'voice',
    target: quoted('drone'),
    note: 'Listen',
    audio: { hash, mimeType: 'audio/webm; codecs=opus', seconds: 2.5, peaks: [0, 80, 12] },
  });
  sidecar.add({
    kind: 'link',
    target: quoted('nectar'),
    linkTo: { ...quoted('flower', 'Plant'), work: 'wikibooks_en_all', title: 'Plant', position: 3 },
  });
  return layer;
}
