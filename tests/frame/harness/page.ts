import {
  type ContentSource,
  createArticleFrame,
  type FrameEvents,
  type OpenOptions,
} from '@postil/reader-frame';

// The least app that can hold a frame. It records every event and every read for the tests.

const events: Record<string, unknown[]> = {};
const record = (name: string, value: unknown) => void (events[name] ??= []).push(value);

const recorder = new Proxy({} as FrameEvents, {
  get: (_, name: string) => (first: unknown, second?: unknown) => {
    if (first instanceof Map) return void (events[name] = [Object.fromEntries(first)]);
    record(name, second === undefined ? first : [first, second]);
  },
});

const frame = createArticleFrame(document.body, recorder, { theme: 'dark', fontSize: 18 });
const sources = new Map<string, ContentSource>();

function sourceOf(archiveId: string): ContentSource {
  const streamUrl = (path: string) => `/content/${encodeURIComponent(archiveId)}/${encodeURIComponent(path)}`;
  const read = async (path: string) => {
    record('read', path);
    const reply = await fetch(streamUrl(path));
    if (!reply.ok) return undefined;
    const bytes = new Uint8Array(await reply.arrayBuffer());
    return { ...JSON.parse(decodeURIComponent(reply.headers.get('x-entry')!)), bytes };
  };
  if (!sources.has(archiveId)) sources.set(archiveId, { archiveId, read, streamUrl });
  return sources.get(archiveId)!;
}

async function open(archive: string, path: string, options?: OpenOptions) {
  const source = sourceOf(archive);
  const entry = await source.read(path);
  for (const name of Object.keys(events)) delete events[name];
  return frame.open(source, entry!, options);
}

Object.assign(window, { harness: { frame, events, open, sourceOf } });
