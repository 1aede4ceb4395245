import { describeSpan } from '@postil/anchoring';
import { type AnnotationDraft, COLORS, Sidecar, type Target } from '@postil/annotations';
import { openDocuments, readDocumentText } from '@postil/documents';
import { openArchive } from '@postil/zim/node';
import * as Y from 'yjs';
import { type ApiClient, PASSWORD, type TestUser } from '../../support/api-client';
import { sharedPath } from '../../support/shared-data';
import { SyncSocket } from '../../support/sync';
import { BUSY_SENTENCE, ELSEWHERE, LEARNERS, ON_BUSY_PAGE, type SeedNote, TEACHER } from './class-notes';

export { BUSY_SENTENCE };

export const TEXTBOOK = {
  work: 'libretexts.org_en_math',
  archive: 'libretexts.org_en_math_2019-04',
  busyPage: 'index/page_13216',
  busyTitle: '4.3: Planar Graphs',
};

const TEXTBOOK_FILE = sharedPath('textbooks', `${TEXTBOOK.archive}.zim`);

/** What `useStage` needs for `seedClass`. For `startServer`, pass `archives()` as `args`. */
export const CLASS_STAGE = { archives: () => [TEXTBOOK_FILE], env: { POSTIL_ADMIN_PASSWORD: PASSWORD } };

export interface ClassPerson extends TestUser {
  name: string;
}

export interface SeededNote {
  id: string;
  author: ClassPerson;
  draft: AnnotationDraft;
}

export interface SeededClass {
  classId: string;
  layerId: string;
  admin: TestUser;
  teacher: ClassPerson;
  /** The last has written nothing. Everyone's password is `PASSWORD`. */
  learners: ClassPerson[];
  /** Replies and questions' signals too. */
  notes: SeededNote[];
}

/** Adds annotations to a person's sidecar as a device does, and gives their ids once the server has stored them. */
export async function writeNotes(
  server: ApiClient,
  layerId: string,
  author: TestUser,
  drafts: AnnotationDraft[],
) {
  const sidecar = new Sidecar();
  const ids = drafts.map((draft) => sidecar.add(draft));
  await send(server, layerId, author, sidecar);
  return ids;
}

async function send(server: ApiClient, layerId: string, { id, token }: TestUser, { doc }: Sidecar) {
  const socket = new SyncSocket({ url: server.url, layerId, sidecar: id, token });
  await socket.write(Y.encodeStateAsUpdate(doc)).confirmed();
  socket.destroy();
}

/** Reads a page once, and then gives the target of any words on it, or without words that of the page. */
export async function targetsOn(path: string, file = TEXTBOOK_FILE, work = TEXTBOOK.work) {
  const archive = await openArchive(file);
  try {
    const documents = await openDocuments(archive);
    const { title, text } = await readDocumentText(documents, (await documents.find(path))!);
    const page = { work, path, title, archiveId: archive.id };
    return (words?: string): Target => {
      if (words === undefined) return page;
      const start = text.indexOf(words);
      if (start < 0) throw new Error(`${path} does not say "${words}"`);
      return { ...page, ...describeSpan(text, { start, end: start + words.length }) };
    };
  } finally {
    await archive.close();
  }
}

async function enrol(server: ApiClient) {
  const admin = await server.login('admin');
  const { id: classId, layers } = await server.call('POST', '/api/classes', admin, {
    name: 'Discrete Mathematics 11B',
    work: TEXTBOOK.work,
    readingList: [{ path: TEXTBOOK.busyPage, title: TEXTBOOK.busyTitle }],
  });
  const rows = [TEACHER, ...LEARNERS].map(
    ([name, username], index) => `${name},${username},${PASSWORD},${index === 0 ? 'teacher' : 'learner'}`,
  );
  const roster = Buffer.from(['Name,Username,Password,Role', ...rows].join('\n'));
  await server.call('POST', `/api/classes/${classId}/roster`, admin, roster);
  const people: ClassPerson[] = [];
  for (const [name, username] of [TEACHER, ...LEARNERS])
    people.push({ ...(await server.login(username)), name });
  const [teacher, ...learners] = people as [ClassPerson, ...ClassPerson[]];
  // Only a roster gives a teacher a real name, so the admin starts the class and then leaves it.
  await server.call('DELETE', `/api/classes/${classId}/members/${admin.id}`, teacher);
  return { classId, layerId: layers[0].id as string, admin, teacher, learners };
}

const MINUTES_BETWEEN_NOTES = 17;

/** A class of a teacher and 30 learners who have read one section together. The server needs `CLASS_STAGE`. */
export async function seedClass(server: ApiClient): Promise<SeededClass> {
  const enrolled = await enrol(server);
  const sidecars = new Map<ClassPerson, Sidecar>();
  const notes: SeededNote[] = [];
  const start = Date.now() - 3 * 24 * 3_600_000;

  function add(by: SeedNote['by'], fields: AnnotationDraft) {
    const author = by === 'teacher' ? enrolled.teacher : enrolled.learners[by]!;
    const created = new Date(start + notes.length * MINUTES_BETWEEN_NOTES * 60_000).toISOString();
    const draft = { ...fields, created };
    if (!sidecars.has(author)) sidecars.set(author, new Sidecar());
    const id = sidecars.get(author)!.add(draft);
    notes.push({ id, author, draft });
    return { sidecar: author.id, id };
  }

  for (const [path, written] of Object.entries({ [TEXTBOOK.busyPage]: ON_BUSY_PAGE, ...ELSEWHERE })) {
    const targetOf = await targetsOn(path);
    for (const { by, on, note, tags, question, replies = [], meToo = [], answeredBy } of written) {
      const color = COLORS[by === 'teacher' ? 2 : by % COLORS.length];
      const kind = on === undefined ? 'page-note' : 'highlight';
      const replyTo = add(by, { kind, target: targetOf(on), color, note, tags, question });
      const reply = { kind: 'reply', target: targetOf(), replyTo } as const;
      replies.forEach(([author, note], turn) =>
        add(author, { ...reply, threadPlace: on ? targetOf(on) : undefined, note, turn }),
      );
      const turn = replies.length;
      for (const author of meToo) add(author, { ...reply, signal: 'me-too', turn });
      if (answeredBy !== undefined) add(answeredBy, { ...reply, signal: 'answered', turn: turn + 1 });
    }
  }
  await Promise.all(
    [...sidecars].map(([author, sidecar]) => send(server, enrolled.layerId, author, sidecar)),
  );
  return { ...enrolled, notes };
}
