import type { ApiClient, TestUser } from '../support/server';
import { query } from '../support/sql';
import type { Place } from '../support/sync';

/** People and groups on the server that `api` returns once it has started. */
export function school(api: () => ApiClient) {
  async function group(owner: TestUser, ...members: (TestUser | [TestUser, 'viewer'])[]) {
    const { id } = await api().call('POST', '/api/layers', owner, {
      work: 'wikipedia_en_all',
      title: 'Class',
    });
    const manage = (method: string, path: string, body?: object) =>
      api().call(method, `/api/layers/${id}${path}`, owner, body);
    for (const member of members) {
      const [person, role] = Array.isArray(member) ? member : [member, 'editor'];
      const { code } = await manage('POST', '/invites', { role });
      await api().call('POST', `/api/invites/${code}/accept`, person, {});
    }
    return {
      id: id as string,
      /** Where `person` opens a sidecar: by default their own, on the same server. */
      at: (person: TestUser, sidecar = person.id, url = api().url): Place => ({
        url,
        layerId: id,
        sidecar,
        token: person.token,
      }),
      /** A request of the owner's under the layer's address. */
      manage,
    };
  }
  return {
    group,
    people: (count: number) => Promise.all(Array.from({ length: count }, () => api().register())),
  };
}

export const logRows = (databaseUrl: string, layerId: string): Promise<{ sidecar: string; data: Buffer }[]> =>
  query(databaseUrl, 'SELECT sidecar, data FROM sidecar_updates WHERE layer_id = $1 ORDER BY seq', [layerId]);

export const METRICS = { POSTIL_METRICS_TOKEN: 'the-token-of-the-metrics-scraper' };

export async function metric(url: string, name: string) {
  const response = await fetch(`${url}/metrics`, {
    headers: { authorization: `Bearer ${METRICS.POSTIL_METRICS_TOKEN}` },
  });
  if (!response.ok) throw new Error(`/metrics answered ${response.status}`);
  const line = (await response.text())
    .split('\n')
    .find((candidate) => candidate.startsWith(`postil_sync_${name} `));
  return Number(line?.split(' ').at(-1) ?? 0);
}
