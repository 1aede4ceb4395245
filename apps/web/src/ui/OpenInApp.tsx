import { wrapLink } from '@postil/app-shell';
import type { ReactNode } from 'react';
import { t } from '../i18n';
import { shell } from '../lib/mobile-shell';

/** A phone's camera opens a QR code in the browser. This passes the link on to the mobile app. */
export function OpenInApp(): ReactNode {
  if (shell || !matchMedia('(pointer: coarse)').matches) return null;
  return (
    <a className="button quiet" href={wrapLink(location.href)}>
      {t('I have the Postil app: open it there')}
    </a>
  );
}
