import { LogOut } from 'lucide-react';
import type { ReactNode } from 'react';
import { hasUnsentReply } from '../../data/notes/unsent-replies';
import { useUnsentWork } from '../../data/queued-requests';
import { signOut } from '../../data/session/account';
import { eraseProfile } from '../../data/session/erase-profile';
import { useProfile, useWorkspaceVersion } from '../../data/session/profile';
import { t } from '../../i18n';
import { FormDialogButton } from '../../ui/Dialog';
import { Checkbox } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { RefusalNotices } from '../notes';

export function SignOut(): ReactNode {
  const profile = useProfile();
  const { workspace, engine } = profile;
  useWorkspaceVersion();
  const handIns = useUnsentWork();
  const willGoOut = [...workspace.layers.values()]
    .filter((layer) => !layer.refusal)
    .reduce((sum, layer) => sum + layer.outbox.annotationCount, 0);

  async function leave({ erase }: Record<string, string>): Promise<void> {
    if (erase !== undefined) {
      // A group may have been deleted since this device last asked.
      if (engine.connection === 'online') await engine.refresh();
      if (workspace.holdsOnlyCopy)
        throw new Error(t('Nothing was removed, because some of your notes are only on this device.'));
      await eraseProfile(profile);
    }
    await signOut();
  }

  return (
    <FormDialogButton
      label={t('Sign out')}
      title={t('Sign out?')}
      submit={t('Sign out')}
      button={{ icon: LogOut }}
      onSubmit={leave}
    >
      <Notice warning>
        {workspace.storageFailure && workspace.isStoring
          ? t(
              'Your latest changes are not on the server, and are not stored on this device. If this tab closes before they are stored, you will lose them. Export them from the notebook first.',
            )
          : willGoOut > 0 &&
            t(
              'Changes to {count, plural, one {# note} other {# notes}} are not on the server yet. They stay on this device, and are sent when you sign in here again.',
              { count: willGoOut },
            )}
      </Notice>
      <Notice warning>
        {handIns > 0 &&
          t(
            'Changes to {count, plural, one {# assignment} other {# assignments}} are not on the server yet. They stay on this device, and are sent when you sign in here again.',
            { count: handIns },
          )}
      </Notice>
      <RefusalNotices />
      {workspace.holdsOnlyCopy
        ? willGoOut === 0 && (
            <p>{t('They stay on this device. You will see them when you sign in here again.')}</p>
          )
        : handIns === 0 && (
            <Checkbox name="erase">
              {hasUnsentReply(workspace)
                ? t('Also remove my notes from this device, with a reply that I have not sent')
                : t('Also remove my notes from this device')}
            </Checkbox>
          )}
    </FormDialogButton>
  );
}
