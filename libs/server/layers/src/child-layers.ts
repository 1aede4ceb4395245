import type { Transaction } from '@postil/server/platform';

// A layer belongs to one work, so a group has a child layer for each of its handouts. A child has no members of its
// own: it holds a copy of its parent's, made under the parent's lock in the transaction that changes them.

export async function childrenOf(tx: Transaction, parentId: string): Promise<string[]> {
  const children = await tx.layer.findMany({ where: { parentId }, orderBy: { id: 'asc' } });
  return children.map(({ id }) => id);
}

/** Call it during a change to the parent, whose title and members the child is given as that ends. */
export async function createChild(tx: Transaction, parentId: string, work: string): Promise<string> {
  return (await tx.layer.create({ data: { work, title: '', kind: 'group', parentId } })).id;
}

/** Gives the children their parent's title, members and roles. Call it with the parent locked. */
export async function copyToChildren(tx: Transaction, parentId: string): Promise<void> {
  await tx.$executeRaw`
    UPDATE layers child SET revision = child.revision + 1, title = parent.title
    FROM layers parent WHERE parent.id = ${parentId} AND child.parent_id = parent.id`;
  await tx.$executeRaw`
    INSERT INTO memberships AS copy (layer_id, user_id, role, joined_at_revision, left_at)
    SELECT child.id, m.user_id, m.role, m.joined_at_revision, m.left_at
    FROM layers child JOIN memberships m ON m.layer_id = child.parent_id
    WHERE child.parent_id = ${parentId} AND NOT EXISTS (
      SELECT FROM memberships same WHERE same.layer_id = child.id AND same.user_id = m.user_id
        AND same.role = m.role AND same.left_at IS NOT DISTINCT FROM m.left_at)
    ON CONFLICT (layer_id, user_id) DO UPDATE SET role = excluded.role, left_at = excluded.left_at`;
}
