import type { Layer, Role, User } from '@postil/api-schema';
import type { LayerReplica } from '@postil/sync-client';
import { type ReactNode, useState } from 'react';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { Dialog, FormDialogButton } from '../../ui/Dialog';
import { Form, SelectField } from '../../ui/Field';
import { ROLES, rolesBelow } from './roles';

/** Without a role, someone who has left or was removed. */
type Person = User & { role?: Role; name?: string; teacher?: boolean; removed?: boolean };

export function Members({ layer, group }: { layer: LayerReplica; group: Layer }): ReactNode {
  const { workspace, engine } = useProfile();
  const [managedId, setManagedId] = useState<string>();
  const people: Person[] = [...group.members, ...group.formerMembers];
  const managed = people.find(({ id }) => id === managedId);
  const presence = engine.presence(layer);
  return (
    <section className="panel stack">
      <h2>{t('Members')}</h2>
      <ul className="divided" aria-label={t('Members')}>
        {people.map(({ id, username, name, teacher, role, removed }) => {
          const article = presence.find(({ user }) => user.id === id)?.article;
          const isMe = id === workspace.ownSidecar;
          return (
            <li key={id} className="row member">
              <span className="grow">
                <bdi className={isMe ? undefined : 'other-person'}>{name || username}</bdi>{' '}
                {isMe && <span className="muted">{t('(you)')}</span>}
                {article && (
                  <span className="muted small">{t('is reading {title}', { title: article.title })}</span>
                )}
              </span>
              {group.removedSidecars.includes(id) && (
                <span className="badge warning">{t('Notes erased')}</span>
              )}
              <span className="badge">
                {role
                  ? teacher
                    ? t('Teacher')
                    : t(ROLES[role].name)
                  : removed
                    ? t('Removed##from the group')
                    : t('Left##the group')}
              </span>
              {!isMe && rolesBelow(group.role).includes(role ?? 'viewer') && (
                <Button
                  look="quiet"
                  aria-label={t('Manage {username}', { username: name || username })}
                  onClick={() => setManagedId(id)}
                >
                  {t('Manage')}
                </Button>
              )}
            </li>
          );
        })}
      </ul>
      {managed && <MemberDialog group={group} person={managed} onClose={() => setManagedId(undefined)} />}
    </section>
  );
}

function MemberDialog({
  group,
  person,
  onClose,
}: {
  group: Layer;
  person: Person;
  onClose(): void;
}): ReactNode {
  const { api, engine } = useProfile();
  const { id, username, role } = person;
  const danger = { danger: true, button: { look: 'danger' } } as const;

  async function send(method: string, path: string, body?: object): Promise<void> {
    await api.send(method, `api/layers/${group.id}/${path}`, body);
    await engine.refresh();
    onClose();
  }

  return (
    <Dialog title={username} onClose={onClose}>
      {role && (
        <>
          <Form submit={t('Change the role')} onSubmit={(fields) => send('PATCH', `members/${id}`, fields)}>
            <SelectField name="role" label={t('Role')} defaultValue={role}>
              {rolesBelow(group.role).map((choice) => (
                <option key={choice} value={choice}>
                  {t('{role}: can {abilities}', {
                    role: t(ROLES[choice].name),
                    abilities: t(ROLES[choice].may),
                  })}
                </option>
              ))}
              {group.role === 'owner' && (
                <option value="owner">{t('Owner: becomes the owner instead of you')}</option>
              )}
            </SelectField>
          </Form>
          <FormDialogButton
            {...danger}
            label={t('Remove from the group')}
            title={t('Remove {username}?', { username })}
            submit={t('Remove')}
            onSubmit={() => send('DELETE', `members/${id}`)}
          >
            <p>
              {t(
                'They can no longer read or write here, and they cannot come back with an earlier invitation. Their notes stay.',
              )}
            </p>
          </FormDialogButton>
        </>
      )}
      {group.removedSidecars.includes(id) ? (
        <FormDialogButton
          label={t('Accept their notes again')}
          title={t('Accept notes from {username}?', { username })}
          submit={t('Accept')}
          onSubmit={() => send('POST', `sidecars/${id}/reopen`, {})}
        >
          <p>
            {t('They can write here again, and their devices will send back the notes that they still hold.')}
          </p>
        </FormDialogButton>
      ) : (
        <FormDialogButton
          {...danger}
          label={t('Erase all their notes')}
          title={t('Erase all notes by {username}?', { username })}
          submit={t('Erase')}
          onSubmit={() => send('DELETE', `sidecars/${id}`)}
        >
          <p>
            {t(
              'Their notes are erased from the server and from the other members’ devices, and they can no longer write here. They keep their own copy. What they wrote in group notes stays, and you can hide or delete those one by one.',
            )}
          </p>
        </FormDialogButton>
      )}
    </Dialog>
  );
}
