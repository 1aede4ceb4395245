import { ApiClient, ApiError } from '@postil/sync-client';
import { BLOCK_BYTES } from './cache-entries';
import { openServerArchive, serverPageKey } from './server-archive';

const summary: any = { id: 'id', name: 'course' };
const text = (resource: any) => new TextDecoder().decode(resource.bytes);

function open(answer: (init: RequestInit) => Response) {
  const kept = new Map<string, any>();
  const cache: any = {
    get: async (key) => kept.get(key),
    put: async (key, value) => void kept.set(key, value),
  };
  const api = Object.assign(new ApiClient('/'), { fetch: async (_: string, init = {}) => answer(init) });
  return { kept, archive: openServerArchive(summary, api, cache) };
}

test.each([{}, { document: { kind: 'page' } }, { mimeType: 'video/webm' }])(
  'an unstamped copy with %j opens offline, and is fetched again once',
  async (old) => {
    let [isOnline, fetches] = [false, 0];
    const headers = {
      'x-postil-path': 'page',
      'x-postil-document': '{"kind":"page"}',
      'content-type': 'text/html',
    };
    const { kept, archive } = open(() => {
      if (!isOnline) throw new Error('Offline');
      fetches++;
      return new Response('The chapter', { headers });
    });
    kept.set(serverPageKey(summary, 'page'), {
      path: 'page',
      mimeType: 'text/html',
      bytes: Buffer.from('A stub'),
      ...old,
    });
    expect(text(await archive.read('page'))).toBe('A stub');
    isOnline = true;
    expect(text(await archive.read('page'))).toBe('The chapter');
    expect(text(await archive.read('page'))).toBe('The chapter');
    expect(fetches).toBe(1);
  },
);

test('an unstamped copy still opens when the server no longer has its edition', async () => {
  const { kept, archive } = open(() => {
    throw new ApiError(404, 'Gone');
  });
  kept.set(serverPageKey(summary, 'page'), {
    path: 'page',
    mimeType: 'text/html',
    bytes: Buffer.from('Kept'),
  });
  expect(text(await archive.read('page'))).toBe('Kept');
});

test.each([true, false])(
  'a range across blocks is right, where a proxy passes ranges: %s',
  async (passesRanges) => {
    const file = Uint8Array.from({ length: 3 * BLOCK_BYTES + 5 }, (_, at) => at % 251);
    const { archive } = open(({ headers }: any) => {
      const [start, end] = headers.Range.match(/\d+/g).map(Number);
      const reply = { status: passesRanges ? 206 : 200, headers: { 'x-postil-path': 'a.pdf' } };
      return new Response(passesRanges ? file.slice(start, end + 1) : file, reply);
    });
    const [start, end] = [2 * BLOCK_BYTES - 3, file.length];
    expect(Buffer.compare(await archive.readRange('a.pdf', start, end), file.subarray(start, end))).toBe(0);
  },
);

test('many long paths are looked up in addresses that a proxy takes', async () => {
  const asked: string[] = [];
  const get = async (address: string) => (
    asked.push(address),
    new URL(address, 'http://a.test').searchParams.getAll('path')
  );
  const paths = Array.from({ length: 99 }, (_, at) => `Беларуская_Савецкая_Рэспубліка_${at}`);
  const archive = openServerArchive(summary, { get } as any, {} as any);
  expect(await archive.findPages!([...paths, 'x'.repeat(9000)])).toEqual([...paths, null]);
  expect(asked.length).toBeLessThan(12);
  expect(Math.max(...asked.map(({ length }) => length))).toBeLessThan(8000);
});
