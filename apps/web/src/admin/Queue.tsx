import type { DownloadQueue, MirrorSettings } from '@postil/api-schema';
import { Gauge, Inbox } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { t } from '../i18n';
import { formatBytes, formatDuration } from '../state/format';
import { FormDialogButton } from '../ui/Dialog';
import { EmptyState } from '../ui/EmptyState';
import { Checkbox, Field } from '../ui/Field';
import { Notice } from '../ui/Notice';
import { Facts, PAGE_SIZE, Pager, WhenLoaded } from './parts';
import { QueueRow } from './QueueRow';
import { useAdmin, useAdminSend } from './use-admin';

const whileMoving = ({ downloads }: DownloadQueue): number =>
  downloads.some(({ state }) => state === 'running' || state === 'queued') ? 1000 : 5000;

function LimitFields({ bytesPerSecond, hours }: MirrorSettings): ReactNode {
  const [hasHours, setHasHours] = useState(hours !== null);
  return (
    <>
      <Field
        name="speed"
        label={t('Speed limit, in kB a second')}
        hint={t('Leave it empty for no limit. A line of 1 Mbit/s carries about 125 kB a second.')}
        type="number"
        min={1}
        step="any"
        defaultValue={bytesPerSecond ? bytesPerSecond / 1000 : ''}
      />
      <Checkbox checked={hasHours} onChange={(event) => setHasHours(event.target.checked)}>
        {t('Download only at certain hours')}
      </Checkbox>
      {hasHours && (
        <div className="admin-filters">
          <Field
            name="from"
            label={t('From##time')}
            type="time"
            required
            defaultValue={hours?.from ?? '18:00'}
          />
          <Field name="to" label={t('Until')} type="time" required defaultValue={hours?.to ?? '06:00'} />
        </div>
      )}
    </>
  );
}

function Limits({ onChange }: { onChange(): void }): ReactNode {
  const send = useAdminSend();
  const { value: settings, reload } = useAdmin<MirrorSettings>('mirror');
  if (!settings) return null;
  const { bytesPerSecond, hours } = settings;

  async function save({ speed, from, to }: Record<string, string>): Promise<void> {
    // The server's own clock is often left on UTC, so the hours are those of this device.
    const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
    const isUnchanged = hours && from === hours.from && to === hours.to;
    await send('PATCH', 'mirror', {
      bytesPerSecond: speed ? Math.round(Number(speed) * 1000) : null,
      hours: isUnchanged ? hours : from ? { from, to, timeZone } : null,
    });
    reload();
    onChange();
  }

  return (
    <div className="row">
      <FormDialogButton
        label={t('Speed and hours')}
        title={t('Speed and hours')}
        submit={t('Save')}
        button={{ icon: Gauge }}
        onSubmit={save}
      >
        <LimitFields {...settings} />
      </FormDialogButton>
      <Facts>
        {bytesPerSecond
          ? t('At most {size} a second', { size: formatBytes(bytesPerSecond) })
          : t('No speed limit')}
        {hours ? t('From {from} until {to} ({timeZone})', { ...hours }) : t('At any hour')}
      </Facts>
    </div>
  );
}

/** Of the downloads that will run by themselves, at the present speed. */
function summaryOf({ downloads }: DownloadQueue): string | undefined {
  const coming = downloads.filter(
    ({ state, kind }) => kind === 'archive' && (state === 'running' || state === 'queued'),
  );
  const bytes = coming.reduce(
    (sum, { sizeBytes, doneBytes }) => sum + Math.max(0, (sizeBytes ?? 0) - doneBytes),
    0,
  );
  const speed = coming.find(({ phase }) => phase === 'fetching')?.bytesPerSecond;
  if (coming.length < 2 || !speed) return undefined;
  return t('{size} to go in all: {time} of downloading at this speed.', {
    size: formatBytes(bytes),
    time: formatDuration(bytes / speed),
  });
}

export function Queue(): ReactNode {
  const queue = useAdmin('downloads', whileMoving);
  const [wantedStart, setStart] = useState(0);
  const find = (
    <Link href="/admin/catalogue" className="button primary">
      {t('Find archives')}
    </Link>
  );
  return (
    <WhenLoaded from={queue}>
      {(value) => {
        const { downloads, withinHours } = value;
        const start = wantedStart < downloads.length ? wantedStart : 0;
        return (
          <>
            <Limits onChange={queue.reload} />
            <Notice>
              {!withinHours &&
                t('It is outside the allowed hours. Downloads go on by themselves when those begin.')}
            </Notice>
            {summaryOf(value) && <p className="muted small">{summaryOf(value)}</p>}
            {downloads.length === 0 ? (
              <EmptyState icon={Inbox} title={t('Nothing is waiting')} action={find}>
                {t('Downloads go on when this page is closed, and after a power cut.')}
              </EmptyState>
            ) : (
              <ul className="panel divided admin-list" aria-label={t('Queue')}>
                {downloads.slice(start, start + PAGE_SIZE).map((download) => (
                  <QueueRow key={download.id} download={download} onChange={queue.reload} />
                ))}
              </ul>
            )}
            <Pager start={start} total={downloads.length} onStart={setStart} />
          </>
        );
      }}
    </WhenLoaded>
  );
}
