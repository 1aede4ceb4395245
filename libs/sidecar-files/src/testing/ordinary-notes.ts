/** A file of highlights with a note and a tag each, a hundred to a page, as Postil exports them. */
export function ordinaryNotes(
  count: number,
  work: string,
  note = 'Ask in class why this happens only in summer.',
) {
  const items = Array.from({ length: count }, (_, at) => ({
    id: `urn:postil:note-${String(at).padStart(11, '0')}`,
    type: 'Annotation',
    motivation: 'commenting',
    creator: { type: 'Person', name: 'ada' },
    created: '2026-03-04T05:06:07.008Z',
    modified: '2026-03-05T05:06:07.008Z',
    body: [
      { type: 'TextualBody', purpose: 'commenting', format: 'text/markdown', value: note },
      { type: 'TextualBody', purpose: 'tagging', value: 'revision' },
    ],
    target: {
      source: `zim://${work}/Article_${Math.floor(at / 100)}`,
      selector: {
        type: 'TextQuoteSelector',
        exact: `foragers tell the others where the flowers are by dance number ${at}`,
        prefix: 'On their return to the hive, the ',
        suffix: ', whose angle gives the direction',
      },
    },
    postil: {
      version: 1,
      kind: 'highlight',
      color: 'yellow',
      place: {
        title: `Article ${Math.floor(at / 100)}`,
        position: at,
        archiveId: '0b1c2d3e-4f50-6172-8394-a5b6c7d8e9f0',
      },
    },
  }));
  return JSON.stringify(items);
}
