import type { FileItem } from './file-item';

/** The first note above each reply. In a ring of replies, one of them stands for it. */
function rootsOf(replies: FileItem[], byId: Map<string, FileItem>): Map<FileItem, FileItem> {
  const roots = new Map<FileItem, FileItem>();
  for (const reply of replies) {
    const chain = new Set<FileItem>();
    let top = reply;
    for (;;) {
      chain.add(top);
      const parent = top.parent === undefined ? undefined : byId.get(top.parent);
      if (roots.has(top) || !parent || chain.has(parent)) break;
      top = parent;
    }
    const root = roots.get(top) ?? top;
    for (const member of chain) roots.set(member, root);
  }
  return roots;
}

/** Other tools nest replies and leave out their page. In Postil each answers the thread's first note, in turn. */
export function flattenThreads(items: FileItem[]): void {
  const byId = new Map(items.map((item) => [item.id, item]));
  const replies = items.filter((item) => item.parent !== undefined);
  const roots = rootsOf(replies, byId);
  const turns = new Map<FileItem, number>();
  for (const reply of replies.sort(
    (a, b) => Date.parse(a.draft.created) - Date.parse(b.draft.created) || 0,
  )) {
    const { draft } = reply;
    const root = roots.get(reply)!;
    const parent = byId.get(reply.parent!);
    if (!parent) continue;
    if (root === reply) {
      draft.kind = 'page-note';
      reply.parent = undefined;
      reply.isPlaceless = false;
      continue;
    }
    const { work, path } = root.draft.target;
    if (reply.isPlaceless) {
      draft.target = { work, path };
      reply.isPlaceless = root.isPlaceless && !byId.has(root.parent!);
    }
    if (parent !== root) draft.imported.extra = { target: parent.id, ...draft.imported.extra };
    reply.parent = root.draft.imported.id;
    const turn = turns.get(root) ?? 0;
    if (!reply.isNative) draft.turn = turn;
    turns.set(root, turn + 1);
  }
}
