import { Command } from 'lucide-react';
import type { ReactNode } from 'react';
import { t } from '../i18n';
import { IconButton } from './Button';
import { PALETTE_KEY } from './keys';
import { overlay } from './overlay';

export function PaletteButton({ className }: { className?: string }): ReactNode {
  return (
    <IconButton
      icon={Command}
      label={t('Commands')}
      title={`${t('Commands')} (${PALETTE_KEY})`}
      className={className}
      aria-haspopup="dialog"
      aria-keyshortcuts="Control+K Meta+K"
      onClick={() => overlay.set('palette')}
    />
  );
}
