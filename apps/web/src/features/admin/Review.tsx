import type { NewDownload, Preview, PreviewItem, Priority } from '@postil/api-schema';
import { type ReactNode, useCallback, useId, useState } from 'react';
import { useLocation } from 'wouter';
import { useProfile } from '../../data/session/profile';
import { msg, t } from '../../i18n';
import { formatBytes } from '../../i18n/format';
import { useLoaded } from '../../lib/use-loaded';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { Checkbox, Field, SelectField, TextAreaField } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { messageOf, useTask } from '../../ui/use-task';
import { Limits } from './Limits';
import { DiskBar, WhenLoaded } from './parts';
import { PriorityOptions } from './QueueRow';
import { useAdminSend, withQuery } from './use-admin';

const LEFT_OUT = {
  present: msg('In the library'),
  queued: msg('In the queue'),
  repeated: msg('Listed twice'),
  problem: msg('Left out'),
};

const sizeOf = (downloads: NewDownload[]): number =>
  downloads.reduce((sum, { sizeBytes }) => sum + (sizeBytes ?? 0), 0);

function Items({ items }: { items: PreviewItem[] }): ReactNode {
  const problemsFirst = [...items].sort(
    (a, b) => Number(b.status === 'problem') - Number(a.status === 'problem'),
  );
  return (
    <ul className="divided admin-review" aria-label={t('Archives')} tabIndex={0}>
      {problemsFirst.map(({ line, text, status, problem, download }, index) => (
        <li key={index} className="row">
          <div className="grow">
            <bdi>{download?.title ?? text}</bdi>
            {download?.name && download.name !== download.title && (
              <p className="muted small">
                <bdi>{download.name}</bdi>
              </p>
            )}
            {problem && (
              <p className="small admin-warning">
                {t('Line {line, number}: {problem}', { line, problem: messageOf(problem) })}
              </p>
            )}
          </div>
          {status === 'new' ? (
            <bdi className="small">
              {!download?.sizeBytes
                ? t('Size unknown')
                : download.pack
                  ? t('Pack of up to {size}', { size: formatBytes(download.sizeBytes) })
                  : formatBytes(download.sizeBytes)}
            </bdi>
          ) : (
            <span className={problem ? 'badge warning' : 'badge'}>{t(LEFT_OUT[status])}</span>
          )}
        </li>
      ))}
    </ul>
  );
}

function Choices({ preview: { items, disk }, onQueued }: { preview: Preview; onQueued?(): void }): ReactNode {
  const send = useAdminSend();
  const [, navigate] = useLocation();
  const task = useTask();
  const formId = useId();
  const [priority, setPriority] = useState<Priority>('normal');
  const [pack, setPack] = useState({ wanted: false, megabytes: '500', topics: '' });
  const budget = Math.round(Number(pack.megabytes) * 1e6);
  const order = { budget, topics: pack.topics.split('\n').filter((topic) => topic.trim()) };
  // With no topics to keep to, an archive that fits is better had whole.
  const needsCutting = ({ sizeBytes }: NewDownload): boolean =>
    order.topics.length > 0 || !sizeBytes || sizeBytes > budget;
  const asOrdered = (download: NewDownload): NewDownload =>
    pack.wanted && !download.pack && needsCutting(download)
      ? { ...download, pack: order, sizeBytes: budget }
      : download;
  const shown = items.map((item) => ({ ...item, download: item.download && asOrdered(item.download) }));
  const fresh = shown.flatMap(({ status, download }) => (status === 'new' && download) || []);
  const total = sizeOf(fresh);
  const overTheLine = sizeOf(fresh.filter(({ source }) => /^https?:/i.test(source)));
  const excess = total - disk.availableBytes;
  const queue = (): Promise<void> =>
    send('POST', 'downloads', { items: fresh, priority })
      .then(() => navigate('/admin/queue'))
      .then(onQueued);

  return (
    <div className="stack">
      <form id={formId} className="stack" onSubmit={(event) => (event.preventDefault(), task.run(queue))}>
        <Items items={shown} />
        <Checkbox
          checked={pack.wanted}
          onChange={(event) => setPack({ ...pack, wanted: event.target.checked })}
        >
          {t('Take only a part of each, as a pack')}
        </Checkbox>
        {pack.wanted && (
          <>
            <Field
              label={t('Largest size of each pack, in MB')}
              type="number"
              min={0.1}
              step="any"
              required
              value={pack.megabytes}
              onChange={(event) => setPack({ ...pack, megabytes: event.target.value })}
            />
            <TextAreaField
              label={t('Articles to start from, one on each line (optional)')}
              rows={3}
              value={pack.topics}
              onChange={(event) => setPack({ ...pack, topics: event.target.value })}
            />
          </>
        )}
        <SelectField
          label={t('Priority')}
          value={priority}
          onChange={(event) => setPriority(event.target.value as Priority)}
        >
          <PriorityOptions />
        </SelectField>
      </form>{' '}
      <DiskBar disk={disk} adding={total} />
      {overTheLine > 0 && <Limits bytes={disk.queuedBytes + overTheLine} />}
      <Notice warning>
        {task.error ??
          (excess > 0 &&
            t('The disk needs {size} more free space for this. Choose fewer archives, or take packs.', {
              size: formatBytes(excess),
            }))}
      </Notice>
      <Button
        type="submit"
        form={formId}
        look="primary"
        disabled={task.busy || fresh.length === 0 || excess > 0}
      >
        {t(
          '{count, plural, =0 {Nothing new to download} one {Download # archive} other {Download # archives}}',
          { count: fresh.length },
        )}
      </Button>
    </div>
  );
}

interface ReviewProps {
  /** Names and addresses, or a library.xml. */
  list: string | File;
  catalogueId?: string;
  onClose(): void;
  onQueued?(): void;
}

/** Shows what a list would bring, against the free disk, and then queues it. */
export function Review({ list, catalogueId, onClose, onQueued }: ReviewProps): ReactNode {
  const { api } = useProfile();
  const preview = useLoaded(
    useCallback(async () => {
      const path = withQuery('api/admin/downloads/preview', { catalogue: catalogueId });
      return (await (await api.fetch(path, { method: 'POST', body: list })).json()) as Preview;
    }, [api, list, catalogueId]),
  );
  return (
    <Dialog title={t('Before you download')} onClose={onClose}>
      <WhenLoaded from={preview}>{(value) => <Choices preview={value} onQueued={onQueued} />}</WhenLoaded>
    </Dialog>
  );
}
