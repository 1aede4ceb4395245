import { removedSince, type Staged } from '@postil/server/platform';

/** Each removal, demotion, hiding and erasure since the backup stays. */
export async function restoreLayers(staged: Staged): Promise<void> {
  await keepMemberships(staged);
  await replaceLostOwners(staged);
  await voidInvitations(staged);
  await keepModeration(staged);
}

async function keepMemberships({ client, live, predatesRemovals }: Staged): Promise<void> {
  const wasDemoted = removedSince('member_demoted', 'm.layer_id', 'm.user_id');
  const hasLeft = removedSince('member_left', 'm.layer_id', 'm.user_id');
  await client.query(`
    UPDATE layers SET revision = greatest(layers.revision, today.revision) + 1
      FROM ${live}.layers today WHERE today.id = layers.id;

    -- Whoever joined since is no member now, but an old invitation must still not undo their removal or demotion.
    INSERT INTO memberships AS m
      (layer_id, user_id, role, joined_at_revision, left_at, removed_at_revision, demoted_at_revision)
    SELECT layer_id, user_id, least(role, 'moderator')::text::layer_role, joined_at_revision, coalesce(left_at, now()),
      removed_at_revision, demoted_at_revision
    FROM ${live}.memberships
    WHERE removed_at_revision + demoted_at_revision > 0
      AND layer_id IN (SELECT id FROM layers) AND user_id IN (SELECT id FROM users)
    ON CONFLICT DO NOTHING;

    UPDATE memberships m
    SET role = least(m.role, CASE WHEN ${predatesRemovals} OR ${wasDemoted} THEN today.role::text::layer_role END),
      left_at = coalesce(m.left_at, CASE WHEN ${predatesRemovals} OR ${hasLeft} THEN today.left_at END),
      removed_at_revision = greatest(m.removed_at_revision, today.removed_at_revision),
      demoted_at_revision = greatest(m.demoted_at_revision, today.demoted_at_revision)
    FROM ${live}.memberships today WHERE (today.layer_id, today.user_id) = (m.layer_id, m.user_id);

    -- Where an earlier restore dropped the membership, only the record is left, so the worst is assumed.
    UPDATE memberships m
    SET role = CASE WHEN ${wasDemoted} AND role <> 'owner' THEN 'viewer' ELSE role END,
      demoted_at_revision = CASE WHEN ${wasDemoted} THEN l.revision + 1 ELSE demoted_at_revision END,
      left_at = coalesce(left_at, CASE WHEN ${hasLeft} AND role <> 'owner' THEN now() END),
      removed_at_revision = CASE WHEN ${hasLeft} THEN l.revision + 1 ELSE removed_at_revision END
    FROM layers l WHERE l.id = m.layer_id AND (${wasDemoted} OR ${hasLeft})
      AND NOT EXISTS (SELECT FROM ${live}.memberships WHERE (layer_id, user_id) = (m.layer_id, m.user_id))`);
}

/** One that today's data lacks is kept only if a restore dropped it, here, where its withdrawal would be on record. */
async function voidInvitations(staged: Staged): Promise<void> {
  const { client, live, isSameInstallation, isSameEpoch, predatesRemovals } = staged;
  await client.query(`
    DELETE FROM invitations i WHERE code NOT IN (SELECT code FROM ${live}.invitations) AND (
      ${!isSameInstallation || isSameEpoch || predatesRemovals} OR ${removedSince('invitations', `'*'`)} OR NOT EXISTS (
        SELECT FROM memberships
        WHERE (layer_id, user_id) = (i.layer_id, i.created_by) AND role >= 'moderator' AND left_at IS NULL
      )
    )`);
  // This installation will never know which were withdrawn in the other, whatever backup of it comes next.
  if (!isSameInstallation) await client.query(`SELECT put_removal('invitations', '*')`);
}

/** Today's owner, if the backup has that account. Otherwise the highest member, but never a class's learner. */
async function replaceLostOwners({ client, live }: Staged): Promise<void> {
  const isOwnerless = (row: string): string =>
    `NOT EXISTS (SELECT FROM memberships o WHERE o.layer_id = ${row}.layer_id AND o.role = 'owner')`;
  await client.query(`
    INSERT INTO memberships (layer_id, user_id, role, joined_at_revision)
    SELECT layer_id, user_id, 'owner', joined_at_revision FROM ${live}.memberships today
    WHERE role = 'owner' AND ${isOwnerless('today')}
      AND layer_id IN (SELECT id FROM layers) AND user_id IN (SELECT id FROM users)
    ON CONFLICT (layer_id, user_id) DO UPDATE SET role = 'owner', left_at = NULL;

    UPDATE memberships SET role = 'owner' WHERE (layer_id, user_id) IN (
      SELECT DISTINCT ON (layer_id) layer_id, user_id FROM memberships m
      WHERE left_at IS NULL AND ${isOwnerless('m')} AND NOT EXISTS (
        SELECT FROM class_layers JOIN class_members c USING (class_id)
        WHERE layer_id = m.layer_id AND c.user_id = m.user_id AND c.role = 'learner'
      )
      ORDER BY layer_id, role DESC, joined_at_revision, user_id
    )`);
}

async function keepModeration({ client, live }: Staged): Promise<void> {
  await client.query(`
    INSERT INTO hidden_annotations (layer_id, sidecar, annotation_id, removed, clip_hash)
      SELECT layer_id, sidecar, annotation_id, removed, clip_hash FROM ${live}.hidden_annotations
      WHERE layer_id IN (SELECT id FROM layers)
      ON CONFLICT (layer_id, sidecar, annotation_id)
      DO UPDATE SET removed = true, clip_hash = excluded.clip_hash WHERE excluded.removed;
    INSERT INTO removed_sidecars (layer_id, sidecar)
      SELECT layer_id, sidecar FROM ${live}.removed_sidecars WHERE layer_id IN (SELECT id FROM layers)
      UNION
      SELECT layer_id, sidecar FROM sidecar_usage WHERE sidecar = user_id AND user_id NOT IN (SELECT id FROM users)
      ON CONFLICT DO NOTHING;
    DELETE FROM hidden_annotations
      WHERE NOT removed AND (layer_id, sidecar) IN (SELECT layer_id, sidecar FROM removed_sidecars);
    DELETE FROM clips WHERE (layer_id, user_id) IN (SELECT layer_id, sidecar FROM removed_sidecars)
      OR ${removedSince('removed_sidecars', 'layer_id', 'user_id')}`);
}

export interface StagedMember {
  layer_id: string;
  user_id: string;
}

const MEMBERS = 'json_to_recordset($1) given (layer_id text, user_id text)';

/** For the restore step of a feature that decides a layer's members. */
export async function makeStagedModerators({ client }: Staged, members: StagedMember[]): Promise<void> {
  await client.query(
    `INSERT INTO memberships (layer_id, user_id, role) SELECT layer_id, user_id, 'moderator' FROM ${MEMBERS}
     ON CONFLICT (layer_id, user_id) DO UPDATE SET role = greatest(memberships.role, 'moderator'), left_at = NULL`,
    [JSON.stringify(members)],
  );
}

export async function endStagedMemberships({ client }: Staged, members: StagedMember[]): Promise<void> {
  await client.query(
    `UPDATE memberships SET left_at = now() WHERE (layer_id, user_id) IN (SELECT * FROM ${MEMBERS})`,
    [JSON.stringify(members)],
  );
}
