import { isUri } from '../conformance';
import { asList, asObject, compact, firstText, type JsonObject } from '../json';
import { MAX_FILE_ANNOTATIONS } from '../limits';
import { tooManyAnnotations } from '../sidecar-file-error';
import { hasPurpose } from './read-bodies';
import { contentId, creatorName } from './read-w3c';

/** Each reply repeats it. */
export const LONGEST_THREAD_ID = 300;

const isComment = (body: JsonObject): boolean =>
  typeof body.value === 'string' && !hasPurpose(body, 'tagging');

/**
 * Recogito and Annotorious keep a whole thread in one annotation, with an author and a date on each body.
 * This gives the note, and then each reply as an annotation of its own.
 */
export function splitThread(item: JsonObject): JsonObject[] {
  if (item.postil !== undefined) return [item];
  const bodies = asList(item.body);
  if (bodies.length > MAX_FILE_ANNOTATIONS) throw tooManyAnnotations();
  const [opening] = bodies.map(asObject).filter(isComment);
  const first = opening ?? asObject(bodies[0]);
  const creator = item.creator ?? first.creator;
  const author = creatorName(creator);
  const isReply = (body: JsonObject): boolean =>
    isComment(body) &&
    ((creatorName(body.creator) ?? author) !== author ||
      (body !== opening &&
        (hasPurpose(body, 'replying') || (body.created ?? first.created) !== first.created)));
  const replies = new Set<unknown>(bodies.map(asObject).filter(isReply));
  const { created, modified } = replies.has(first) ? {} : first;
  const note = {
    ...item,
    ...compact({ creator, created: item.created ?? created, modified: item.modified ?? modified }),
  };
  if (replies.size === 0) return [note];

  const root: JsonObject = { ...note, body: bodies.filter((body) => !replies.has(body)) };
  const given = firstText(item.id);
  const id = given && given.length <= LONGEST_THREAD_ID ? given : contentId(root);
  const origin = isUri(id) ? id : contentId(root);
  return [
    { ...root, id },
    ...[...replies].map(asObject).map(({ creator, created, modified, ...body }, at) => ({
      // It stays the same while the thread grows, and two equal replies with no date stay two.
      id: contentId({ origin, creator, created: created ?? at, value: body.value }),
      type: 'Annotation',
      motivation: 'replying',
      creator,
      created,
      modified,
      body,
      target: id,
    })),
  ];
}
