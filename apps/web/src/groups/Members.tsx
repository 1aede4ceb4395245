import type { Layer, Role, User } from '@postil/api-schema';
import type { LayerReplica } from '@postil/sync-client';
import { type ReactNode, useState } from 'react';
import { useProfile } from '../session/profile';
import { Button } from '../ui/Button';
import { Dialog, FormDialogButton } from '../ui/Dialog';
import { Form, SelectField } from '../ui/Field';
import { ROLES, rolesBelow } from './roles';

/** Without a role, someone who has left. */
type Person = User & { role?: Role };

export function Members({ layer, group }: { layer: LayerReplica; group: Layer }): ReactNode {
  const { workspace, engine } = useProfile();
  const [managedId, setManagedId] = useState<string>();
  const people: Person[] = [...group.members, ...group.formerMembers];
  const managed = people.find(({ id }) => id === managedId);
  const presence = engine.presence(layer);
  return (
    <section className="panel stack">
      <h2>Members</h2>
      <ul className="divided" aria-label="Members">
        {people.map(({ id, username, role }) => {
          const article = presence.find(({ user }) => user.id === id)?.article;
          const isMe = id === workspace.ownSidecar;
          return (
            <li key={id} className="row member">
              <span className="grow">
                <bdi className={isMe ? undefined : 'other-person'}>{username}</bdi>{' '}
                {isMe && <span className="muted">(you)</span>}
                {article && (
                  <span className="muted small">
                    is reading <bdi>{article.title}</bdi>
                  </span>
                )}
              </span>
              {group.removedSidecars.includes(id) && <span className="badge warning">Notes erased</span>}
              <span className="badge">{role ? ROLES[role].name : 'Left'}</span>
              {!isMe && rolesBelow(group.role).includes(role ?? 'viewer') && (
                <Button look="quiet" aria-label={`Manage ${username}`} onClick={() => setManagedId(id)}>
                  Manage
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
          <Form submit="Change the role" onSubmit={(fields) => send('PATCH', `members/${id}`, fields)}>
            <SelectField name="role" label="Role" defaultValue={role}>
              {rolesBelow(group.role).map((choice) => (
                <option key={choice} value={choice}>
                  {ROLES[choice].name}: can {ROLES[choice].may}
                </option>
              ))}
              {group.role === 'owner' && <option value="owner">Owner: takes the group over from you</option>}
            </SelectField>
          </Form>
          <FormDialogButton
            {...danger}
            label="Remove from the group"
            title={`Remove ${username}?`}
            submit="Remove"
            onSubmit={() => send('DELETE', `members/${id}`)}
          >
            <p>
              They can no longer read or write here, and earlier invitations will not let them back in. Their
              notes stay.
            </p>
          </FormDialogButton>
        </>
      )}
      {group.removedSidecars.includes(id) ? (
        <FormDialogButton
          label="Accept their notes again"
          title={`Accept notes from ${username}?`}
          submit="Accept"
          onSubmit={() => send('POST', `sidecars/${id}/reopen`, {})}
        >
          <p>They can write here again, and their devices will send back the notes that they still hold.</p>
        </FormDialogButton>
      ) : (
        <FormDialogButton
          {...danger}
          label="Erase all their notes"
          title={`Erase all notes by ${username}?`}
          submit="Erase"
          onSubmit={() => send('DELETE', `sidecars/${id}`)}
        >
          <p>
            Their notes go from the server and from the others’ devices, and new ones are refused. They keep
            their own copy.
          </p>
        </FormDialogButton>
      )}
    </Dialog>
  );
}
