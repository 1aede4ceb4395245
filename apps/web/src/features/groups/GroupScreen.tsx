import type { Layer } from '@postil/api-schema';
import type { LayerReplica } from '@postil/sync-client';
import { BookOpen, Users } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { Link, useLocation, useParams } from 'wouter';
import { useLibrary, workTitle } from '../../data/archives/catalog';
import { myHandouts } from '../../data/archives/handout-list';
import { groupEdition, usePin } from '../../data/archives/pinned-edition';
import { canModerate } from '../../data/notes/entries';
import { readInLayerHref } from '../../data/notes/layer-link';
import { forgetGroup } from '../../data/notes/layers';
import { useProfile, useWorkspaceVersion } from '../../data/session/profile';
import { rich, t } from '../../i18n';
import { FormDialogButton } from '../../ui/Dialog';
import { EmptyState, Loading } from '../../ui/EmptyState';
import { Field } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { Screen } from '../../ui/Screen';
import { HistoryButton, RefusalNotice } from '../notes';
import { layersOfGroup, QuestionsLink } from '../questions';
import { GroupEdition } from './GroupEdition';
import { Handouts } from './handouts/Handouts';
import { Invitations } from './Invitations';
import { Members } from './Members';

export function GroupScreen(): ReactNode {
  const { workspace, engine } = useProfile();
  const { id = '' } = useParams();
  useWorkspaceVersion();
  useLibrary();
  const pinned = usePin(id);
  const layer = workspace.layers.get(id);
  const details = layer?.record.details;
  const work = details?.work;
  useEffect(() => {
    engine.watch(work);
    void engine.refresh();
    return () => engine.watch(undefined);
  }, [engine, work]);

  if (!layer || !details) {
    return (
      <Screen title={t('Group')} width="medium">
        {engine.connection === 'connecting' ? (
          <Loading label={t('Looking for the group')} />
        ) : (
          <EmptyState icon={Users} title={t('You are not in this group')}>
            {t('Ask one of its members for an invitation.')}
          </EmptyState>
        )}
      </Screen>
    );
  }
  const { gone } = layer.record;
  const { classId } = myHandouts().find((handout) => handout.id === id) ?? {};
  const handedOutIn = classId ? `/classes/${classId}` : details.parentId && `/groups/${details.parentId}`;
  return (
    <Screen title={details.title} width="medium">
      <div className="row">
        <Link
          href={readInLayerHref(id, { archive: groupEdition(id, details.work) ?? details.work })}
          className="button primary"
        >
          <BookOpen size={18} aria-hidden />
          <span className="one-line">{t('Read {title}', { title: workTitle(details.work) })}</span>
        </Link>
        <Link href={`/notebook?layer=${layer.key}`} className="button">
          {t('The group’s notes')}
        </Link>
        <QuestionsLink href={`/questions/${id}`} layerIds={layersOfGroup(workspace, id)} />
        {!gone && <HistoryButton layer={layer} />}
      </div>
      {gone && (
        <Notice warning>
          {t(
            'You are no longer in this group, or it was deleted. Its notes stay on this device, where you can read and export them.',
          )}
        </Notice>
      )}
      {engine.connection === 'offline' && (
        <Notice warning>
          {t('The server cannot be reached. You can change members and invitations when it is back.')}
        </Notice>
      )}
      <RefusalNotice layer={layer} />
      {!gone && handedOutIn && (
        <p className="muted small">
          {rich(
            'These are the notes on a handout. The handout has the same members as <a>its class or group</a>.',
            {
              a: (text) => <Link href={handedOutIn}>{text}</Link>,
            },
          )}
        </p>
      )}
      {!gone && !handedOutIn && (
        <Handouts
          of={id}
          addRoute={canModerate(layer) && !details.classId ? `api/layers/${id}/handouts` : undefined}
        />
      )}
      {canModerate(layer) && !handedOutIn && <Invitations group={details} />}
      {!gone && <Members layer={layer} group={details} />}
      {canModerate(layer) && <GroupEdition group={details} pinned={pinned} />}
      {!gone && !handedOutIn && details.heldByClass && (
        <p className="muted small">
          {rich(
            'This group belongs to <a>a class</a>. It cannot be left or deleted while the class reads this book.',
            {
              a: (text) => <Link href={`/classes/${details.heldByClass}`}>{text}</Link>,
            },
          )}
        </p>
      )}
      <GroupActions layer={layer} group={details} />
    </Screen>
  );
}

function GroupActions({ layer, group }: { layer: LayerReplica; group: Layer }): ReactNode {
  const profile = useProfile();
  const { api, engine, workspace } = profile;
  const [, navigate] = useLocation();
  const route = `api/layers/${group.id}`;
  const send = (method: string, path: string, body?: object): Promise<void> =>
    api.send(method, path, body).then(() => engine.refresh());
  const danger = { danger: true, button: { look: 'danger' } } as const;

  async function forget(): Promise<void> {
    await forgetGroup(profile, layer);
    navigate('/groups');
  }

  return (
    <div className="row">
      {layer.record.gone ? (
        <FormDialogButton
          {...danger}
          label={t('Remove from this device')}
          title={t('Remove this group’s notes?')}
          submit={t('Remove them')}
          onSubmit={forget}
        >
          <p>
            {t(
              'This device may hold the only copy of your notes in {group}. Export them from the notebook first if you want to keep them.',
              { group: group.title },
            )}
          </p>
        </FormDialogButton>
      ) : group.role === 'owner' ? (
        <>
          {!group.parentId && (
            <FormDialogButton
              label={t('Rename')}
              title={t('Rename the group')}
              submit={t('Rename')}
              onSubmit={(fields) => send('PATCH', route, fields)}
            >
              <Field
                name="title"
                label={t('Name')}
                required
                maxLength={100}
                defaultValue={group.title}
                dir="auto"
              />
            </FormDialogButton>
          )}
          {!group.heldByClass && (
            <FormDialogButton
              {...danger}
              label={group.parentId ? t('Delete these notes') : t('Delete the group')}
              title={group.parentId ? t('Delete these notes?') : t('Delete the group?')}
              submit={t('Delete it')}
              onSubmit={() => send('DELETE', route)}
            >
              <p>
                {t(
                  'Everyone’s notes in {group} are erased from the server. Each device keeps its own copy, which can be read and exported.',
                  { group: group.parentId ? workTitle(group.work) : group.title },
                )}
              </p>
              {myHandouts().some(({ id, groupId }) => id === group.id || groupId === group.id) && (
                <p>
                  {group.parentId ? t('The handout is removed too.') : t('Its handouts are removed too.')}
                </p>
              )}
            </FormDialogButton>
          )}
        </>
      ) : (
        !group.heldByClass &&
        !group.parentId && (
          <FormDialogButton
            {...danger}
            label={t('Leave the group')}
            title={t('Leave the group?')}
            submit={t('Leave')}
            onSubmit={() => send('DELETE', `${route}/members/${workspace.ownSidecar}`)}
          >
            <p>{t('Your notes stay with the group. You will need an invitation to come back.')}</p>
          </FormDialogButton>
        )
      )}
    </div>
  );
}
