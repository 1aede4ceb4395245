import type { InboxItem } from '@postil/api-schema';
import type { Transaction } from '@postil/server/platform';
import { CONTEXT, resourceOf, textBodies } from '@postil/sidecar-files';
import { type Arrival, type Content, type InboxSource, startOf } from './arrival';

interface Message extends Pick<InboxItem, 'id' | 'reason'> {
  at: Date;
  text: string;
  by: string | null;
  more: Pick<InboxItem['summary'], 'mark' | 'due'>;
}

/** The assignments that a learner was set, and the feedback that they were given, in the classes that they are in now. */
export async function classSource(tx: Transaction, userId: string): Promise<InboxSource> {
  const assignments = await tx.assignment.findMany({
    where: { class: { members: { some: { userId, role: 'learner' } } } },
    include: {
      progress: { where: { userId } },
      class: { select: { name: true, members: { where: { role: 'teacher' } } } },
    },
  });
  const items = assignments.flatMap((assignment) => {
    const {
      id,
      classId,
      work,
      path,
      title,
      prompt,
      due,
      createdAt,
      createdBy,
      progress,
      class: schoolClass,
    } = assignment;
    const messages: Message[] = [];
    // One that was made from a reading list, before there were assignments, is no news.
    if (createdBy)
      messages.push({
        id: `assignment/${id}`,
        reason: 'assignment',
        at: createdAt,
        text: prompt,
        by: createdBy,
        more: { due: due?.toISOString() },
      });
    // Feedback that is changed is a new item, so it is unread again.
    for (const { feedbackAt: at, feedback: text, feedbackBy: by, mark } of progress)
      if (at)
        messages.push({
          id: `feedback/${id}/${at.getTime()}`,
          reason: 'feedback',
          at,
          text,
          by,
          more: { mark: mark || undefined },
        });

    return messages.map(({ id: itemId, reason, at, text, by, more }): [Arrival, Content] => {
      const name = schoolClass.members.find((member) => member.userId === by)?.name ?? schoolClass.name;
      const place = { work, path, title };
      const annotation = {
        '@context': CONTEXT,
        id: `urn:postil:${itemId}`,
        type: 'Annotation',
        motivation: reason === 'feedback' ? 'assessing' : 'commenting',
        creator: { type: 'Person', name },
        created: at.toISOString(),
        body: textBodies(text || more.mark || title || path, []),
        target: resourceOf(place),
      };
      const summary = { name, text: startOf(text), classId, assignmentId: id, place, ...more };
      return [
        {
          id: itemId,
          reason,
          at: at.getTime(),
          order: 0,
          version: JSON.stringify(summary),
          bytes: text.length,
          isKnown: reason === 'assignment' && progress.some(({ openedAt }) => openedAt),
        },
        { annotation, summary },
      ];
    });
  });
  return {
    arrivals: items.map(([arrival]) => arrival),
    contents: async (ids) =>
      items.filter(([{ id }]) => ids.has(id)).map(([{ id }, content]) => [id, content]),
  };
}
