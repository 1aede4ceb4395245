import { readHtml } from '@postil/documents/text';
import { asList, asObject, firstText, hasType, isObject, type JsonObject } from '../json';
import { MAX_HTML_TAGS } from '../limits';
import { ItemError } from '../sidecar-file-error';
import { iriOf } from './read-target';

export interface Bodies {
  note: string;
  tags: string[];
  /** Embedded or referred to by hash. */
  sound?: JsonObject;
  link?: unknown;
  /** Those that an annotation has no field for. */
  others: unknown[];
}

export const CLIP_URN = 'urn:postil:clip:';

export const hasPurpose = (body: unknown, purpose: string): boolean =>
  asList(asObject(body).purpose).includes(purpose);

function isSound(body: unknown): boolean {
  const iri = iriOf(body) ?? '';
  return (
    iri.startsWith(CLIP_URN) ||
    /^data:audio\//i.test(iri) ||
    (hasType(body, 'Sound') && iri.startsWith('data:'))
  );
}

function textOf(body: unknown): string | undefined {
  const { value, chars, format } = asObject(body);
  // A bare string should be an address, but tools put a comment there too.
  const text = typeof body === 'string' && !/^[a-z][\w+.-]*:\S+$/i.test(body) ? body : (value ?? chars);
  if (typeof text !== 'string') return undefined;
  if (format !== 'text/html') return text;
  if (text.split('<', MAX_HTML_TAGS + 2).length > MAX_HTML_TAGS + 1)
    throw new ItemError(`Its HTML has more than the limit of ${MAX_HTML_TAGS.toLocaleString('en')} tags.`);
  return readHtml(text).text.replaceAll('\n', '\n\n');
}

/** Sorts a W3C annotation's bodies by what they become. Of a choice, the first is taken. */
export function readBodies(value: unknown, motivation: unknown): Bodies {
  const bodies: Bodies = { note: '', tags: [], others: [] };
  const notes: string[] = [];
  for (const offered of asList(value)) {
    const body = hasType(offered, 'Choice') ? asList(offered.items)[0] : offered;
    const serves = (purpose: string): boolean =>
      hasPurpose(body, purpose) || (motivation === purpose && asObject(body).purpose === undefined);
    const text = textOf(body);
    if (text !== undefined && serves('tagging')) bodies.tags.push(text);
    else if (text !== undefined) notes.push(text);
    else if (!bodies.sound && isSound(body)) bodies.sound = isObject(body) ? body : { id: body };
    else if (!bodies.link && serves('linking') && /^zim:/i.test(firstText(iriOf(body)) ?? ''))
      bodies.link = body;
    else bodies.others.push(offered);
  }
  return { ...bodies, note: notes.join('\n\n'), tags: [...new Set(bodies.tags)].filter(Boolean).sort() };
}
