import type { Invite, Layer } from '@postil/api-schema';
import { Copy, Share2, UserPlus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useLinkBase } from '../../data/server-info';
import { useProfile } from '../../data/session/profile';
import { useApi } from '../../data/use-api';
import { msg, rich, t } from '../../i18n';
import { formatDate } from '../../i18n/format';
import { shell } from '../../lib/mobile-shell';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { Loading } from '../../ui/EmptyState';
import { Field, SelectField } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { toastError } from '../../ui/notify';
import { QrCode } from '../../ui/QrCode';
import { useCopy } from '../../ui/use-copy';
import { messageOf, useTask } from '../../ui/use-task';
import { ROLES, rolesBelow } from './roles';

const LIFETIMES = [
  [24, msg('1 day')],
  [168, msg('1 week')],
  [720, msg('30 days')],
] as const;

/** Opens the mobile app's share sheet. In a browser it shows nothing. */
function ShareLink({ url }: { url: string }): ReactNode {
  if (!shell) return null;
  return (
    <Button icon={Share2} onClick={() => void shell?.shareLink(url).catch(toastError)}>
      {t('Share the link')}
    </Button>
  );
}

export function Invitations({ group }: { group: Layer }): ReactNode {
  const { api } = useProfile();
  const route = `api/layers/${group.id}/invites`;
  const invites = useApi<Invite[]>(route);
  const task = useTask();
  const [shown, setShown] = useState<Invite>();

  async function create(form: FormData): Promise<void> {
    setShown(
      await api.send<Invite>('POST', route, {
        role: form.get('role'),
        expiresInHours: Number(form.get('hours')),
      }),
    );
    invites.reload();
  }

  return (
    <section className="panel stack">
      <h2>{t('Invitations')}</h2>
      <form
        className="invite-form"
        onSubmit={(event) => {
          event.preventDefault();
          const form = new FormData(event.currentTarget);
          task.run(() => create(form));
        }}
      >
        <SelectField name="role" label={t('Joins as')} defaultValue="editor">
          {rolesBelow(group.role).map((role) => (
            <option key={role} value={role}>
              {t(ROLES[role].name)}
            </option>
          ))}
        </SelectField>
        <SelectField name="hours" label={t('Valid for')} defaultValue={168}>
          {LIFETIMES.map(([hours, label]) => (
            <option key={hours} value={hours}>
              {t(label)}
            </option>
          ))}
        </SelectField>
        <Button type="submit" icon={UserPlus} disabled={task.busy}>
          {t('Invite people')}
        </Button>
      </form>
      <Notice warning>{task.error ?? (invites.error ? messageOf(invites.error) : undefined)}</Notice>
      <ul className="divided" hidden={!invites.value?.length}>
        {invites.value?.map((invite) => (
          <li key={invite.code} className="row">
            <span className="grow">
              {t(ROLES[invite.role].name)}{' '}
              <span className="muted small">{t('until {date}', { date: formatDate(invite.expiresAt) })}</span>
            </span>
            <Button look="quiet" onClick={() => setShown(invite)}>
              {t('Show')}
            </Button>
            <Button
              look="quiet"
              onClick={() =>
                task.run(() => api.send('DELETE', `${route}/${invite.code}`).then(invites.reload))
              }
            >
              {t('Revoke')}
            </Button>
          </li>
        ))}
      </ul>
      {shown && (
        <Dialog
          title={t('Invitation to {group}', { group: group.title })}
          onClose={() => setShown(undefined)}
        >
          <InvitationCode invite={shown} />
        </Dialog>
      )}
    </section>
  );
}

function InvitationCode({ invite }: { invite: Invite }): ReactNode {
  const base = useLinkBase();
  const { field, copied, copy } = useCopy();
  if (!base) return <Loading label={t('Making a code')} />;
  const link = `${base.url}join#${invite.code}`;

  return (
    <>
      <QrCode text={link} label={t('QR code of the invitation link')} />
      <Field
        ref={field}
        label={t('Invitation link')}
        hint={t('Anyone who has it can {abilities}, until {date}.', {
          abilities: t(ROLES[invite.role].may),
          date: formatDate(invite.expiresAt),
        })}
        readOnly
        dir="ltr"
        value={link}
      />
      {base.isUnreachable && (
        <Notice warning>
          {rich('Other devices cannot reach this server. Start it with {option} to let them in.', {
            option: <code>--host 0.0.0.0</code>,
          })}
        </Notice>
      )}
      <Button look="primary" icon={Copy} onClick={copy}>
        {copied ? t('Copied') : t('Copy the link')}
      </Button>
      <ShareLink url={link} />
    </>
  );
}
