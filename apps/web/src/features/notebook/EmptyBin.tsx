import type { Folded } from '@postil/annotations';
import type { Entry } from '@postil/sync-client';
import { Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { deleteForGood } from '../../data/notes/actions';
import { canModerate } from '../../data/notes/entries';
import { isWhollyOwn, peopleOf } from '../../data/notes/group-authors';
import { useProfile, useWorkspaceVersion } from '../../data/session/profile';
import { t } from '../../i18n';
import { FormDialogButton } from '../../ui/Dialog';

const canWrite = ({ layer, sidecar }: Entry): boolean => layer.canWrite(sidecar);

/** Purges what is wholly the user's own. The bin also shows group notes that others wrote, and those stay. */
export function EmptyBin({ entries }: { entries: Folded<Entry>[] }): ReactNode {
  const profile = useProfile();
  const { account } = profile;
  const own = entries.filter(isWhollyOwn);
  const purgeable = own.filter(canWrite);
  const withCopies = purgeable.flatMap((entry) => [
    entry,
    ...(entry.copies ?? []).flatMap((id) => entry.layer.entry(entry.sidecar, id) ?? []),
  ]);
  const count = purgeable.length;
  const staying = own.length < entries.length && (
    <p className="muted small">
      {t(
        '{count, plural, one {# group note has} other {# group notes have}} other people’s work, and will stay when you empty the bin.',
        { count: entries.length - own.length },
      )}
    </p>
  );
  if (count === 0) return staying;
  return (
    <div className="row">
      <FormDialogButton
        label={t('Empty the bin')}
        title={t('Empty the bin?')}
        submit={t('Delete for good')}
        danger
        button={{ look: 'danger', icon: Trash2 }}
        onSubmit={() => deleteForGood(profile, withCopies)}
      >
        <p>
          {account
            ? t(
                'This deletes {count, plural, one {# note} other {# notes}} from this device now, and from the server and other devices when they next sync. It cannot be undone.',
                { count },
              )
            : t(
                'This deletes {count, plural, one {# note} other {# notes}} from this device. It cannot be undone.',
                { count },
              )}
        </p>
      </FormDialogButton>
      {staying}
    </div>
  );
}

/** A binned note that holds others' work is purged one at a time, by a moderator or one of its authors. */
export function PurgeGroupNote({ entry }: { entry: Entry }): ReactNode {
  const profile = useProfile();
  const { workspace } = profile;
  useWorkspaceVersion();
  const mayPurge = canModerate(entry.layer) || peopleOf(entry).includes(workspace.ownSidecar);
  if (isWhollyOwn(entry) || !canWrite(entry) || !mayPurge) return null;
  return (
    <FormDialogButton
      label={t('Delete for everyone')}
      title={t('Delete this group note for everyone?')}
      submit={t('Delete it')}
      danger
      button={{ look: 'quiet', icon: Trash2 }}
      onSubmit={() => deleteForGood(profile, [entry])}
    >
      <p>
        {t(
          'Other people wrote in it. For 30 days it can be brought back from the history on the group’s page.',
        )}
      </p>
    </FormDialogButton>
  );
}
