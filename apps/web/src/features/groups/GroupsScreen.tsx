import './groups.css';
import type { Layer } from '@postil/api-schema';
import type { LayerReplica } from '@postil/sync-client';
import { Plus, Ticket, Users } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { Link, useLocation, useSearchParams } from 'wouter';
import { useLibrary, workTitle } from '../../data/archives/catalog';
import { myHandouts } from '../../data/archives/handout-list';
import { layerName } from '../../data/notes/entries';
import { writeIn } from '../../data/notes/layer-choices';
import { addGroup } from '../../data/notes/layers';
import { useProfile, useWorkspace, type WorkspaceView } from '../../data/session/profile';
import { t } from '../../i18n';
import { FormDialogButton } from '../../ui/Dialog';
import { EmptyState } from '../../ui/EmptyState';
import { Field, SelectField } from '../../ui/Field';
import { Screen } from '../../ui/Screen';
import { ROLES } from './roles';

const groupsOf = ({ layers }: WorkspaceView): LayerReplica[] =>
  [...layers.values()]
    .filter((layer) => !layer.isPrivate)
    .sort((a, b) => layerName(a).localeCompare(layerName(b)));

export function GroupsScreen(): ReactNode {
  const profile = useProfile();
  const { account, api, workspace, engine } = profile;
  const [, navigate] = useLocation();
  const [params] = useSearchParams();
  const archives = useLibrary().value?.archives ?? [];
  // A handout's layer is reached through its class or its group.
  const groups = useWorkspace(groupsOf).filter(
    ({ key }) => !myHandouts().some(({ id, classId, groupId }) => id === key && (classId ?? groupId)),
  );
  const works = [...new Set(archives.filter(({ handoutId }) => !handoutId).map((archive) => archive.work))];
  useEffect(() => void engine.refresh(), [engine]);

  async function create(fields: Record<string, string>): Promise<void> {
    const layer = addGroup(profile, await api.send<Layer>('POST', 'api/layers', fields));
    writeIn(workspace, layer);
    navigate(`/groups/${layer.key}`);
  }

  const actions = (
    <>
      <FormDialogButton
        label={t('Join')}
        title={t('Join a group')}
        submit={t('Continue')}
        button={{ icon: Ticket }}
        onSubmit={async ({ invitation = '' }) => navigate(`/join#${invitation.split('#').at(-1)?.trim()}`)}
      >
        <Field
          name="invitation"
          label={t('Invitation link or code')}
          required
          autoComplete="off"
          autoCapitalize="none"
        />
      </FormDialogButton>
      {account && (
        <FormDialogButton
          label={t('New group')}
          title={t('New group')}
          submit={t('Make the group')}
          button={{ look: 'primary', icon: Plus }}
          onSubmit={create}
        >
          <Field name="title" label={t('Name')} required maxLength={100} autoComplete="off" dir="auto" />
          <SelectField
            name="work"
            label={t('Archive to annotate')}
            required
            defaultValue={params.get('work') ?? undefined}
          >
            {works.map((work) => (
              <option key={work} value={work}>
                {workTitle(work)}
              </option>
            ))}
          </SelectField>
        </FormDialogButton>
      )}
    </>
  );
  return (
    <Screen title={t('Groups')} width="medium" actions={actions}>
      {groups.length === 0 && (
        <EmptyState
          icon={Users}
          title={t('Read together')}
          action={
            !account && (
              <Link href="/sign-in?next=/groups" className="button primary">
                {t('Sign in')}
              </Link>
            )
          }
        >
          {t('The members of a group share their notes on one archive, and see new notes at once.')}{' '}
          {account ? t('Make one, or join with an invitation.') : t('Groups need an account.')}
        </EmptyState>
      )}
      <ul className="stack">
        {groups.map(({ key, record: { details, work, gone } }) => (
          <li key={key}>
            <Link href={`/groups/${key}`} className="panel row group-card">
              <span className="grow">
                <strong>
                  <bdi>{details?.title}</bdi>
                </strong>
                <br />
                <span className="muted small">
                  <bdi>{workTitle(work)}</bdi> ·{' '}
                  {t('{count, plural, one {# member} other {# members}}', {
                    count: details?.members.length ?? 0,
                  })}
                </span>
              </span>
              {gone ? (
                <span className="badge warning">{t('Not a member')}</span>
              ) : (
                <span className="badge">{details && t(ROLES[details.role].name)}</span>
              )}
            </Link>
          </li>
        ))}
      </ul>
    </Screen>
  );
}
