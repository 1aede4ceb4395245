import type { InvitePreview, Layer } from '@postil/api-schema';
import { type ReactNode, useCallback } from 'react';
import { useLocation } from 'wouter';
import { useLocationProperty } from 'wouter/use-browser-location';
import { readerHref } from '../../data/addresses/reader-address';
import { useLibrary, workTitle } from '../../data/archives/catalog';
import { groupEdition, refreshPin } from '../../data/archives/pinned-edition';
import { layerName } from '../../data/notes/entries';
import { writeIn } from '../../data/notes/layer-choices';
import { addGroup } from '../../data/notes/layers';
import { publicApi } from '../../data/session/account';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { useLoaded } from '../../lib/use-loaded';
import { Failure, Loading } from '../../ui/EmptyState';
import { Form } from '../../ui/Field';
import { toast } from '../../ui/notify';
import { OpenInApp } from '../../ui/OpenInApp';
import { Screen } from '../../ui/Screen';
import { SignInForm } from '../account';
import { ROLES } from './roles';

export function JoinScreen(): ReactNode {
  const profile = useProfile();
  const { account, api, workspace } = profile;
  const [, navigate] = useLocation();
  // In the fragment, the code stays out of the logs of every proxy on the way.
  const code = useLocationProperty(() => location.hash.slice(1));
  const route = `api/invites/${encodeURIComponent(code)}`;
  const {
    value: invite,
    error,
    reload,
  } = useLoaded(useCallback(() => publicApi.get<InvitePreview>(route), [route]));
  useLibrary();

  async function join(): Promise<void> {
    const { layerId } = await api.send<{ layerId: string }>('POST', `${route}/accept`, {});
    const layer = addGroup(profile, await api.get<Layer>(`api/layers/${layerId}`));
    writeIn(workspace, layer);
    await refreshPin(api, layerId);
    const edition = groupEdition(layerId, layer.record.work);
    toast(t('You have joined {group}.', { group: layerName(layer) }));
    navigate(edition ? readerHref({ archive: edition }) : `/groups/${layerId}`, { replace: true });
  }

  return (
    <Screen title={t('Invitation')} width="narrow">
      {!invite &&
        (error ? (
          <Failure error={error} offline={t('Connect to the server to join a group.')} onRetry={reload} />
        ) : (
          <Loading label={t('Reading the invitation')} />
        ))}
      {invite && (
        <div className="panel stack">
          <h2 className="other-person" dir="auto">
            {invite.title}
          </h2>
          <p>
            {t('This group annotates {title}. You will be able to {abilities}.', {
              title: workTitle(invite.work),
              abilities: t(ROLES[invite.role].may),
            })}
          </p>
          {account && (
            <Form submit={t('Join as {username}', { username: account.username })} onSubmit={join} />
          )}
        </div>
      )}
      {invite && !account && <SignInForm invite={code} />}
      {invite && <OpenInApp />}
    </Screen>
  );
}
