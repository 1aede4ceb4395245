import { Share2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { t } from '../i18n';
import { shell } from '../lib/mobile-shell';
import { Button } from './Button';
import { toastError } from './Toasts';

/** Opens the mobile app's share sheet. In a browser it shows nothing. */
export function ShareLink({ url }: { url: string }): ReactNode {
  if (!shell) return null;
  return (
    <Button icon={Share2} onClick={() => void shell?.shareLink(url).catch(toastError)}>
      {t('Share the link')}
    </Button>
  );
}
