import type { PackProgress } from '@postil/api-schema';
import { Pause, Play } from 'lucide-react';
import { type ReactNode, useCallback } from 'react';
import { isInReach } from '../../data/device/in-place';
import { platform } from '../../data/device/platform';
import type { Transfer } from '../../data/device/records';
import { myArchives } from '../../data/device/stored-archives';
import { useProfile } from '../../data/session/profile';
import { cancelTransfer, pauseTransfer, resumeTransfer } from '../../data/transfers/actions';
import { type Progress, progressOf } from '../../data/transfers/progress';
import { msg, t, translateMessage } from '../../i18n';
import { formatBytes, formatPercent } from '../../i18n/format';
import { useStore } from '../../lib/store';
import { useLoaded } from '../../lib/use-loaded';
import { Button } from '../../ui/Button';
import { FormDialogButton } from '../../ui/Dialog';
import { Meter } from '../../ui/Meter';
import { Notice } from '../../ui/Notice';
import { toastError } from '../../ui/notify';
import ChooseAgain from './ChooseAgain';

interface Standing {
  label: string;
  detail?: string;
  fraction?: number;
}

const PACK_PHASES: Record<PackProgress['phase'], string> = {
  planning: msg('The server is choosing the articles'),
  articles: msg('The server is packing articles'),
  media: msg('The server is packing pictures'),
  indexing: msg('The server is indexing the pack'),
  finishing: msg('The server is finishing the pack'),
};
const STEPS = { downloading: msg('Downloading'), copying: msg('Copying'), checking: msg('Checking') };

const ofBytes = (done: number, total: number): Omit<Standing, 'label'> => ({
  detail: t('{done} of {total}', { done: formatBytes(done), total: formatBytes(total) }),
  fraction: done / total,
});

function standingOf({ paused, error, file }: Transfer, progress: Progress, storedBytes: number): Standing {
  const stored = file && ofBytes(storedBytes, file.sizeBytes);
  if (error !== undefined) return { label: t('Stopped'), ...stored };
  if (paused) return { label: t('Paused'), ...stored };
  if (progress.step === 'stopped') return { label: progress.reason, ...stored };
  if (progress.step === 'waiting') return { label: t('Waiting for a connection to the server'), ...stored };
  if (progress.step === 'queued') return { label: t('Waiting to start'), ...stored };
  if (progress.step !== 'packing') {
    return { label: t(STEPS[progress.step]), ...ofBytes(progress.doneBytes, progress.totalBytes) };
  }
  const { phase, fraction, articles, diskBytes } = progress.pack;
  const detail = t('{articles, plural, one {# article} other {# articles}}, {size}', {
    articles,
    size: formatBytes(diskBytes),
  });
  return { label: t(PACK_PHASES[phase]), detail, fraction };
}

export function TransferCard({ transfer }: { transfer: Transfer }): ReactNode {
  const { api } = useProfile();
  const { key, title, paused, error } = transfer;
  const progress = useStore(progressOf).get(key) ?? { step: 'queued' };
  const isStopped = paused || error !== undefined;
  const original =
    transfer.source.kind === 'copy' && myArchives().find((each) => each.key === transfer.replaces);
  const { value: storedBytes = 0 } = useLoaded(
    // eslint-disable-next-line react-hooks/exhaustive-deps -- measured again whenever the transfer comes to rest
    useCallback(() => platform.files.size(key), [key, isStopped, progress.step]),
  );
  const { label, detail, fraction = 0 } = standingOf(transfer, progress, storedBytes);
  return (
    <section className="panel stack transfer" aria-label={title}>
      <div className="row">
        <h2 className="grow" dir="auto">
          {title}
        </h2>
        <span className="figure">{formatPercent(fraction)}</span>
      </div>
      <Meter label={label} fraction={fraction} tone={isStopped ? 'resting' : undefined} isProgress />
      <Notice warning>{error && translateMessage(error)}</Notice>
      <div className="row">
        <p className="standing small">
          <span role="status">{label}</span> <span className="muted">{detail}</span>
        </p>
        {isStopped && original && !isInReach(original.key) ? (
          <ChooseAgain archive={original} onReady={() => resumeTransfer(transfer)} />
        ) : isStopped ? (
          <Button icon={Play} onClick={() => void resumeTransfer(transfer).catch(toastError)}>
            {t('Resume')}
          </Button>
        ) : (
          <Button icon={Pause} onClick={() => void pauseTransfer(api, transfer).catch(toastError)}>
            {t('Pause')}
          </Button>
        )}
        <FormDialogButton
          label={t('Cancel')}
          title={t('Cancel this download?')}
          submit={t('Cancel the download')}
          danger
          button={{ look: 'quiet' }}
          onSubmit={() => cancelTransfer(api, transfer)}
        >
          <p>{t('The part that has been downloaded is deleted. To keep it, pause instead.')}</p>
        </FormDialogButton>
      </div>
    </section>
  );
}
