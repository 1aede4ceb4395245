import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { t } from '../i18n';
import logo from './logo.svg';

export function Brand({ compact }: { compact?: boolean }): ReactNode {
  return (
    <Link href="/" className="brand" aria-label={t('Postil library')}>
      <img src={logo} alt="" width={28} height={28} />
      <span className={compact ? 'wide-only' : undefined}>Postil</span>
    </Link>
  );
}
