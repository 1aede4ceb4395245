import { AArrowDown, AArrowUp, Keyboard } from 'lucide-react';
import type { ReactNode } from 'react';
import { t } from '../i18n';
import { useStore } from '../lib/store';
import { appearance, FONT_SIZES, THEMES } from './appearance';
import { Button } from './Button';
import { Dialog } from './Dialog';
import { Checkbox } from './Field';
import { LanguageChooser } from './LanguageChooser';
import { overlay } from './overlay';

interface AppearanceDialogProps {
  /** Absent when the page has none. */
  scripts?: { running: boolean; set(running: boolean): void };
  onClose(): void;
}

export function AppearanceDialog({ scripts, onClose }: AppearanceDialogProps): ReactNode {
  const look = useStore(appearance);
  const smaller = FONT_SIZES.findLast((size) => size < look.fontSize);
  const larger = FONT_SIZES.find((size) => size > look.fontSize);
  const resize = (fontSize = look.fontSize): void => appearance.set({ ...look, fontSize });
  return (
    <Dialog title={t('Text size and theme')} className="see-through" onClose={onClose}>
      <div className="row even" role="group" aria-label={t('Text size')}>
        <Button icon={AArrowDown} disabled={!smaller} onClick={() => resize(smaller)}>
          {t('Smaller')}
        </Button>
        <output>{t('{size, number} px', { size: look.fontSize })}</output>
        <Button icon={AArrowUp} disabled={!larger} onClick={() => resize(larger)}>
          {t('Larger')}
        </Button>
      </div>
      <div className="row even" role="group" aria-label={t('Theme')}>
        {THEMES.map(({ theme, name }) => (
          <Button
            key={theme}
            aria-pressed={look.theme === theme}
            onClick={() => appearance.set({ ...look, theme })}
          >
            {t(name)}
          </Button>
        ))}
      </div>
      <LanguageChooser />
      {scripts && (
        <Checkbox checked={scripts.running} onChange={(event) => scripts.set(event.target.checked)}>
          {t('Run this archive’s scripts')}{' '}
          <span className="muted">
            {t('(for interactive pages; highlights are hidden while scripts run)')}
          </span>
        </Checkbox>
      )}
      <Button look="quiet" icon={Keyboard} onClick={() => overlay.set('keys')}>
        {t('Keys and gestures')}
      </Button>
    </Dialog>
  );
}
