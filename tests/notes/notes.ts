import type { TestServer, TestUser } from '../support/server';
import { Replica, WORK } from '../sync-client/replica';

export const annotation = (value: string, more: object = {}, path = 'Page') => ({
  '@context': 'http://www.w3.org/ns/anno.jsonld',
  type: 'Annotation',
  body: { type: 'TextualBody', value },
  target: { source: `zim://${WORK}/${path}`, selector: { type: 'TextQuoteSelector', exact: 'word' } },
  ...more,
});

export const textOf = (item: any): string => [item.body].flat()[0]?.value;

export const pathOf = (item: { id: string }) => item.id.slice(item.id.indexOf('/api/'));

/** A group with an owner and two editors. */
export async function group(server: TestServer) {
  const [owner, author, reader] = await Promise.all([0, 1, 2].map(() => server.register()));
  const layerId = await server.createGroup(owner, [author, reader], WORK);
  const container = `/api/layers/${layerId}/annotations/`;
  return {
    ...{ owner, author, reader, layerId, container },
    post: (as: { token: string }, ...args: Parameters<typeof annotation>) =>
      server.call('POST', container, as, annotation(...args)),
    notes: (as: { token: string }, query: Record<string, string> = {}) =>
      server.call('GET', `/api/notes?${new URLSearchParams(query)}`, as),
    open: async (user: TestUser) => (await Replica.open(server.url, user)).sync(),
  };
}
