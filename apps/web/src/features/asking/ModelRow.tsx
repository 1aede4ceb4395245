import type { Shortfall } from '@postil/models';
import type { ReactNode } from 'react';
import { msg, t } from '../../i18n';
import { formatBytes } from '../../i18n/format';
import { Meter } from '../../ui/Meter';

const SHORTFALLS: Record<Shortfall, string> = {
  memory: msg('Too little memory'),
  disk: msg('Too little space'),
  speed: msg('Too slow here'),
};

interface ModelRowProps {
  title: string;
  sizeBytes: number;
  detail?: string;
  recommended?: boolean;
  shortfall?: Shortfall;
  /** From 0 to 1, while it downloads. */
  progress?: number;
  error?: string;
  children: ReactNode;
}

export function ModelRow({
  title,
  sizeBytes,
  detail,
  recommended,
  shortfall,
  progress,
  error,
  children,
}: ModelRowProps): ReactNode {
  return (
    <li className="model-row">
      <div className="grow stack">
        <p className="row">
          <bdi>{title}</bdi>
          {recommended && <span className="badge action">{t('Recommended')}</span>}
          {shortfall && <span className="badge warning">{t(SHORTFALLS[shortfall])}</span>}
        </p>
        <p className="muted small">{[formatBytes(sizeBytes), detail].filter(Boolean).join(' · ')}</p>
        {progress !== undefined && <Meter isProgress label={title} fraction={progress} />}
        {error && (
          <p className="small model-error" role="alert">
            {error}
          </p>
        )}
      </div>
      {children}
    </li>
  );
}
