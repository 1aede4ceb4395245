import { CloudCheck, CloudOff, CloudUpload, HardDrive, type LucideIcon, TriangleAlert } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { RefusalNotice } from '../notes/RefusalNotice';
import { type Profile, useProfile, useWorkspaceVersion } from '../session/profile';
import { count } from '../state/format';
import { Button } from '../ui/Button';
import { Dialog } from '../ui/Dialog';

interface Status {
  tone: 'saved' | 'plain' | 'warning';
  icon: LucideIcon;
  label: string;
  explanation: string;
}

function describe({ account, workspace, engine }: Profile): Status {
  const unsent = workspace.unsentCount;
  const waiting =
    unsent > 0
      ? `Changes to ${count(unsent, 'note')} are only on this device so far.`
      : 'Nothing is waiting to be sent.';
  if (workspace.storageFailure) {
    return {
      tone: 'warning',
      icon: TriangleAlert,
      label: 'Not saved',
      explanation: 'This device is not taking new changes. Keep this tab open.',
    };
  }
  if (!account) {
    return {
      tone: 'plain',
      icon: HardDrive,
      label: 'On this device',
      explanation:
        'Your notes are on this device only. Sign in to keep them on the server too, and to have them on your other devices.',
    };
  }
  if (engine.connection === 'signed-out') {
    return {
      tone: 'warning',
      icon: TriangleAlert,
      label: 'Signed out',
      explanation: `Sign in again to go on syncing. ${waiting}`,
    };
  }
  if (engine.connection === 'offline') {
    return {
      tone: 'warning',
      icon: CloudOff,
      label: unsent > 0 ? `Offline, ${unsent} unsent` : 'Offline',
      explanation: `The server is out of reach. Keep working: everything goes out by itself when it is back. ${waiting}`,
    };
  }
  if ([...workspace.layers.values()].some((layer) => layer.refusal)) {
    return { tone: 'warning', icon: TriangleAlert, label: 'Not accepted', explanation: waiting };
  }
  if (unsent > 0 || engine.connection !== 'online') {
    return {
      tone: 'plain',
      icon: CloudUpload,
      label: unsent > 0 ? 'Sending' : 'Connecting',
      explanation: waiting,
    };
  }
  return {
    tone: 'saved',
    icon: CloudCheck,
    label: 'All saved',
    explanation: 'All your notes are on this device and on the server.',
  };
}

/** Says where the user's work is, which is not the same as whether there is a connection. */
export function SyncStatus(): ReactNode {
  const profile = useProfile();
  const [open, setOpen] = useState(false);
  useWorkspaceVersion();
  const { tone, icon, label, explanation } = describe(profile);
  const { account, engine, workspace } = profile;
  return (
    <>
      <Button
        look="quiet"
        className="sync-status"
        data-tone={tone}
        icon={icon}
        aria-label={`Sync: ${label}`}
        onClick={() => setOpen(true)}
      >
        <span className="wide-only">{label}</span>
        {account && tone === 'warning' && workspace.unsentCount > 0 && (
          <span className="phone-only">{workspace.unsentCount}</span>
        )}
      </Button>
      {open && (
        <Dialog title={label} onClose={() => setOpen(false)}>
          <p>{explanation}</p>
          {[...workspace.layers.values()].map((layer) => (
            <RefusalNotice key={layer.key} layer={layer} />
          ))}
          {account && engine.connection !== 'signed-out' ? (
            <Button onClick={() => void engine.syncNow()}>Sync now</Button>
          ) : (
            <Link href="/sign-in" className="button primary" onClick={() => setOpen(false)}>
              Sign in
            </Link>
          )}
        </Dialog>
      )}
    </>
  );
}
