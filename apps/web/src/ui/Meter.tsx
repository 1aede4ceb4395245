import './meter.css';
import type { ReactNode } from 'react';

interface MeterProps {
  label: string;
  fraction: number;
  tone?: 'resting' | 'over';
  isProgress?: boolean;
}

export function Meter({ label, fraction, tone, isProgress }: MeterProps): ReactNode {
  const percent = Math.min(100, Math.max(0, fraction * 100));
  return (
    <span
      className="fill-bar"
      data-tone={tone}
      role={isProgress ? 'progressbar' : 'meter'}
      aria-label={label}
      aria-valuenow={Math.round(percent)}
      // Inside a label, a screen reader says the value in place of the name.
      aria-valuetext={isProgress ? undefined : label}
    >
      {percent > 0 && <span style={{ inlineSize: `${percent}%` }} />}
    </span>
  );
}
