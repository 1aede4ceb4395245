import type { MirrorSettings } from '@postil/api-schema';
import { Gauge } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useApi } from '../../data/use-api';
import { t } from '../../i18n';
import { formatBytes, formatDuration } from '../../i18n/format';
import { FormDialogButton } from '../../ui/Dialog';
import { Checkbox, Field } from '../../ui/Field';
import { daysFor } from './days-for';
import { Facts } from './parts';
import { useAdminSend } from './use-admin';

function LimitFields({ bytesPerSecond, hours }: MirrorSettings): ReactNode {
  const [hasHours, setHasHours] = useState(hours !== null);
  return (
    <>
      <Field
        name="speed"
        label={t('Speed limit, in kB a second')}
        hint={t('Leave it empty for no limit. A connection of 1 Mbit/s carries about 125 kB a second.')}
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

export interface Workload {
  /** Still to be downloaded. */
  bytes: number;
  /** Of the download that is under way. */
  speed?: number | null;
}

function Forecast({ bytes, speed, bytesPerSecond, hours }: Workload & MirrorSettings): ReactNode {
  const expected = speed || bytesPerSecond;
  if (!expected || bytes === 0) return null;
  const values = { size: formatBytes(bytes), time: formatDuration(bytes / expected) };
  const days = hours ? daysFor(bytes / expected, hours) : 1;
  return (
    <p className="muted small">
      {speed
        ? t('{size} left in total: {time} of downloading at this speed.', values)
        : t('{size} left in total: at least {time} of downloading at this limit.', values)}{' '}
      {days > 1 && t('With these hours, that takes {days, plural, one {# day} other {# days}}.', { days })}
    </p>
  );
}

/** The speed limit and the allowed hours, and how long the work will take with them. */
export function Limits({ onChange, ...workload }: Workload & { onChange?(): void }): ReactNode {
  const send = useAdminSend();
  const { value: settings, reload } = useApi<MirrorSettings>('api/admin/mirror');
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
    onChange?.();
  }

  return (
    <>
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
      <Forecast {...workload} {...settings} />
    </>
  );
}
