import {
  CloudCheck,
  CloudDownload,
  CloudOff,
  CloudUpload,
  HardDrive,
  type LucideIcon,
  TriangleAlert,
  Unplug,
} from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { useUnsentWork } from '../data/queued-requests';
import { type Profile, useProfile, useWorkspaceVersion } from '../data/session/profile';
import { RefusalNotices } from '../features/notes';
import { t } from '../i18n';
import { Button } from '../ui/Button';
import { Dialog } from '../ui/Dialog';
import { explainNotReceiving, explainNotSaved } from './storage-failure';
import { explainObstacle } from './use-connection-news';

interface Status {
  tone: 'saved' | 'plain' | 'warning';
  icon: LucideIcon;
  label: string;
  explanation: string;
}

function describeUnsent(notes: number, handIns: number): string {
  const sentences = [
    notes > 0 &&
      t('Changes to {count, plural, one {# note} other {# notes}} are only on this device so far.', {
        count: notes,
      }),
    handIns > 0 &&
      t(
        'Changes to {count, plural, one {# assignment} other {# assignments}} are only on this device so far.',
        { count: handIns },
      ),
  ];
  return sentences.filter(Boolean).join(' ') || t('Nothing is waiting to be sent.');
}

function describe({ account, workspace, engine }: Profile, handIns: number): Status {
  const unsent = workspace.unsentCount + handIns;
  const waiting = describeUnsent(workspace.unsentCount, handIns);
  const stranded = workspace.strandedCount;
  const isRefused = [...workspace.layers.values()].some((layer) => layer.refusal);
  if (workspace.storageFailure) {
    return {
      tone: 'warning',
      icon: TriangleAlert,
      label: t('Not saved'),
      explanation: explainNotSaved(workspace.storageFailure, workspace.holdsOnlyCopy),
    };
  }
  if (!account) {
    return {
      tone: 'plain',
      icon: HardDrive,
      label: t('On this device'),
      explanation: t(
        'Your notes are on this device only. Sign in to keep them on the server too, and to have them on your other devices.',
      ),
    };
  }
  if (engine.connection === 'signed-out') {
    return {
      tone: 'warning',
      icon: TriangleAlert,
      label: t('Signed out'),
      explanation: `${t('Sign in again to continue syncing.')} ${waiting}`,
    };
  }
  if (engine.connection === 'offline') {
    return {
      tone: 'warning',
      icon: CloudOff,
      label: unsent > 0 ? t('Offline, {count, plural, other {# unsent}}', { count: unsent }) : t('Offline'),
      explanation: `${
        isRefused || stranded > 0
          ? t('The server cannot be reached.')
          : t(
              'The server cannot be reached. Keep working: your changes are sent automatically when it is back.',
            )
      } ${waiting}`,
    };
  }
  if (engine.obstacle) {
    return {
      tone: 'warning',
      icon: Unplug,
      label: t('Not syncing'),
      explanation: `${explainObstacle(engine.obstacle)} ${waiting}`,
    };
  }
  if (stranded > 0) {
    return {
      tone: 'warning',
      icon: TriangleAlert,
      label: t('Only on this device'),
      explanation: t('Some of your notes are no longer on the server.'),
    };
  }
  if (isRefused) {
    return { tone: 'warning', icon: TriangleAlert, label: t('Not accepted'), explanation: waiting };
  }
  const { failure } = workspace.others;
  if (failure) {
    return {
      tone: 'warning',
      icon: TriangleAlert,
      label: t('Not receiving'),
      explanation: `${explainNotReceiving(failure)} ${waiting}`,
    };
  }
  if (unsent === 0 && engine.isReceiving) {
    return {
      tone: 'plain',
      icon: CloudDownload,
      label: t('Receiving'),
      explanation: `${t('Other people’s notes are still arriving. The page that you open comes first.')} ${waiting}`,
    };
  }
  if (unsent > 0 || !engine.isInStep) {
    return {
      tone: 'plain',
      icon: CloudUpload,
      label: unsent > 0 ? t('Sending') : t('Connecting'),
      explanation: waiting,
    };
  }
  return {
    tone: 'saved',
    icon: CloudCheck,
    label: t('All saved'),
    explanation: t('All your notes are on this device and on the server.'),
  };
}

/** Says where the user's work is, which is not the same as whether there is a connection. */
export function SyncStatus(): ReactNode {
  const profile = useProfile();
  const [open, setOpen] = useState(false);
  useWorkspaceVersion();
  const handIns = useUnsentWork();
  const { tone, icon, label, explanation } = describe(profile, handIns);
  const { account, engine, workspace } = profile;
  return (
    <>
      <Button
        look="quiet"
        className="sync-status"
        data-tone={tone}
        icon={icon}
        aria-label={t('Sync: {state}', { state: label })}
        onClick={() => {
          setOpen(true);
          // What it is about to say should not be an hour old.
          if (engine.connection === 'online') void engine.refresh();
        }}
      >
        <span className="sync-words">{label}</span>
        {account && tone === 'warning' && workspace.unsentCount + handIns > 0 && (
          <span className="sync-count">{workspace.unsentCount + handIns}</span>
        )}
      </Button>
      {open && (
        <Dialog title={label} onClose={() => setOpen(false)}>
          <p>{explanation}</p>
          <RefusalNotices />
          {account && engine.connection !== 'signed-out' ? (
            <Button onClick={() => void engine.syncNow()}>{t('Sync now')}</Button>
          ) : (
            <Link href="/sign-in" className="button primary" onClick={() => setOpen(false)}>
              {t('Sign in')}
            </Link>
          )}
        </Dialog>
      )}
    </>
  );
}
