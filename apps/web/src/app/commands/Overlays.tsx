import { readKeyPress } from '@postil/reader-frame';
import { lazy, type ReactNode, Suspense, useEffect } from 'react';
import { t } from '../../i18n';
import { useStore } from '../../lib/store';
import { Dialog } from '../../ui/Dialog';
import { LanguageChooser } from '../../ui/LanguageChooser';
import { overlay } from '../../ui/overlay';

const CommandPalette = lazy(async () => ({ default: (await import('./lazy-dialogs')).CommandPalette }));
const KeysDialog = lazy(async () => ({ default: (await import('./lazy-dialogs')).KeysDialog }));
const AppearanceDialog = lazy(async () => ({
  default: (await import('../../ui/AppearanceDialog')).AppearanceDialog,
}));

const close = (): void => overlay.set(undefined);

/** The dialogs that open over any screen. */
export function Overlays(): ReactNode {
  const open = useStore(overlay);
  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      const { key, ctrl, alt, shift } = readKeyPress(event);
      if (!ctrl || alt || shift || key.toLowerCase() !== 'k') return;
      event.preventDefault();
      overlay.set(overlay.get() === 'palette' ? undefined : 'palette');
    };
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, []);
  return (
    <Suspense>
      {open === 'palette' && <CommandPalette onClose={close} />}
      {open === 'keys' && <KeysDialog onClose={close} />}
      {open === 'appearance' && <AppearanceDialog onClose={close} />}
      {open === 'language' && (
        <Dialog title={t('Language')} onClose={close}>
          <LanguageChooser autoFocus />
        </Dialog>
      )}
    </Suspense>
  );
}
