import './storage.css';
import { type ReactNode, useCallback } from 'react';
import { Link } from 'wouter';
import { isKeptBook } from '../../../data/archives/kept-books';
import { storedArchives } from '../../../data/device/stored-archives';
import { useProfile, useWorkspaceVersion } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { formatBytes } from '../../../i18n/format';
import { useStore } from '../../../lib/store';
import { useLoaded } from '../../../lib/use-loaded';
import { Button } from '../../../ui/Button';
import { Loading } from '../../../ui/EmptyState';
import { Notice } from '../../../ui/Notice';
import { Screen } from '../../../ui/Screen';
import { messageOf } from '../../../ui/use-task';
import Transfers from '../Transfers';
import { Protection } from './Protection';
import { StoredArchives } from './StoredArchives';
import { measureUsage, type Usage } from './usage';

interface Share {
  color: string;
  label: string;
  bytes: number;
  hint?: string;
  action?: ReactNode;
}

function Shares({ usage, onChanged }: { usage: Usage; onChanged(): void }): ReactNode {
  const { pages, workspace, account } = useProfile();
  useWorkspaceVersion();
  const unsent = account ? workspace.unsentCount : 0;
  const shares: Share[] = [
    { color: 'blue', label: t('Archives and packs'), bytes: usage.archiveBytes },
    {
      color: 'yellow',
      label: t('Notes and recordings'),
      bytes: usage.noteBytes,
      hint:
        unsent > 0
          ? t(
              '{unsent, plural, one {# is} other {# are}} not sent yet. Postil never removes them to free space.',
              {
                unsent,
              },
            )
          : t('Postil never removes them to free space.'),
    },
    {
      color: 'green',
      label: t('Articles that you have read'),
      bytes: usage.readBytes,
      hint: t('They open offline. The oldest are removed when space is needed for new ones.'),
      action: usage.readBytes > 0 && (
        <Button look="quiet" onClick={() => void pages.trim(0).then(onChanged)}>
          {t('Clear')}
        </Button>
      ),
    },
    {
      color: 'orange',
      label: t('Kept books, assignments and fetched articles'),
      bytes: usage.keptBytes,
      action: usage.hasKeptBooks && (
        <Button look="quiet" onClick={() => void pages.release(isKeptBook).then(onChanged)}>
          {t('Stop keeping books')}
        </Button>
      ),
    },
    {
      color: 'grey',
      label: t('Models on this device'),
      bytes: usage.modelBytes,
      action: (
        <Link href="/models" className="button quiet">
          {t('Manage')}
        </Link>
      ),
    },
    { color: 'pink', label: t('Other people’s archives'), bytes: usage.othersBytes },
  ].filter(({ bytes }, index) => index < 3 || bytes > 0);
  const used = formatBytes(shares.reduce((total, { bytes }) => total + bytes, 0));
  return (
    <section className="panel stack">
      <h2>
        {usage.freeBytes === undefined
          ? t('{used} used', { used })
          : t('{used} used, about {free} free', { used, free: formatBytes(usage.freeBytes) })}
      </h2>
      <div className="storage-bar" aria-hidden>
        {shares.map(
          ({ color, bytes }) =>
            bytes > 0 && <span key={color} data-color={color} style={{ flexGrow: bytes }} />,
        )}
        <span className="free" style={{ flexGrow: usage.freeBytes ?? 0 }} />
      </div>
      <ul className="divided">
        {shares.map(({ color, label, bytes, hint, action }) => (
          <li key={color} className="storage-share" data-color={color}>
            <span>{label}</span>
            <span className="figure">{formatBytes(bytes)}</span>
            {hint && <p className="muted small">{hint}</p>}
            {action}
          </li>
        ))}
      </ul>
    </section>
  );
}

/** `children` follow what is stored. */
export function StorageScreen({ children }: { children: ReactNode }): ReactNode {
  const profile = useProfile();
  const stored = useStore(storedArchives);
  const {
    value: usage,
    error,
    reload,
  } = useLoaded(useCallback(() => measureUsage(profile, stored), [profile, stored]));
  return (
    <Screen title={t('Storage')} width="medium">
      {usage ? (
        <Shares usage={usage} onChanged={reload} />
      ) : error ? (
        <Notice warning>{messageOf(error)}</Notice>
      ) : (
        <Loading label={t('Measuring')} />
      )}
      <Protection />
      <Transfers />
      <StoredArchives />
      {children}
    </Screen>
  );
}
