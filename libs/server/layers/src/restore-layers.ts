import type { Staged } from '@postil/server/platform';

/** Nobody gets more from a restore than they have today: each removal, demotion, hiding and erasure stays. */
export async function restoreLayers(staged: Staged): Promise<void> {
  await keepMemberships(staged);
  await replaceLostOwners(staged);
  await keepModeration(staged);
}

async function keepMemberships({ client, live }: Staged): Promise<void> {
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
    SET role = least(m.role, today.role::text::layer_role), left_at = coalesce(m.left_at, today.left_at),
      removed_at_revision = greatest(m.removed_at_revision, today.removed_at_revision),
      demoted_at_revision = greatest(m.demoted_at_revision, today.demoted_at_revision)
    FROM ${live}.memberships today WHERE (today.layer_id, today.user_id) = (m.layer_id, m.user_id);

    -- With no live data to say which are still good, this voids them all.
    DELETE FROM invitations WHERE code NOT IN (SELECT code FROM ${live}.invitations)`);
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
    INSERT INTO hidden_annotations (layer_id, sidecar, annotation_id)
      SELECT layer_id, sidecar, annotation_id FROM ${live}.hidden_annotations WHERE layer_id IN (SELECT id FROM layers)
      ON CONFLICT DO NOTHING;
    INSERT INTO removed_sidecars (layer_id, sidecar)
      SELECT layer_id, sidecar FROM ${live}.removed_sidecars WHERE layer_id IN (SELECT id FROM layers)
      UNION
      SELECT layer_id, sidecar FROM sidecar_usage WHERE sidecar = user_id AND user_id NOT IN (SELECT id FROM users)
      ON CONFLICT DO NOTHING;
    DELETE FROM hidden_annotations WHERE (layer_id, sidecar) IN (SELECT layer_id, sidecar FROM removed_sidecars);
    DELETE FROM clips WHERE (layer_id, user_id) IN (SELECT layer_id, sidecar FROM removed_sidecars)`);
}
