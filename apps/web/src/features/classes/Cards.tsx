import type { SignInCard } from '@postil/api-schema';
import { Printer } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { createPortal } from 'react-dom';
import { shareableBase, useServerInfo } from '../../data/server-info';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { Notice } from '../../ui/Notice';
import { printPage } from '../../ui/print-page';
import { QrCode } from '../../ui/QrCode';

export function Cards({
  cards,
  className,
  onDone,
}: {
  cards: SignInCard[];
  className: string;
  onDone(): void;
}): ReactNode {
  const { baseUrl } = useProfile().api;
  const server = useServerInfo().value;
  const address = (shareableBase(server) ?? baseUrl).replace(/\/$/, '');

  const code = (
    <QrCode text={`${address}/sign-in?next=/classes`} label={t('Code that opens the sign-in page')} />
  );
  const sheet = cards.map(({ id, name, username, password }) => (
    <li key={id} className="sign-in-card">
      {code}
      <h3>
        <bdi>{name}</bdi>
      </h3>
      <p className="small">
        <bdi>{className}</bdi>
      </p>
      <dl>
        <dt>{t('Username')}</dt>
        <dd>
          <code>{username}</code>
        </dd>
        <dt>{t('Password')}</dt>
        <dd>
          <code>{password}</code>
        </dd>
        <dt>{t('Address')}</dt>
        <dd>
          <code>{address}</code>
        </dd>
      </dl>
    </li>
  ));
  useEffect(() => {
    document.documentElement.classList.add('printing-cards');
    return () => document.documentElement.classList.remove('printing-cards');
  }, []);
  return (
    <section className="stack" aria-label={t('Sign-in cards')}>
      <div className="row">
        <h2 className="grow">{t('Sign-in cards')}</h2>
        <Button look="primary" icon={Printer} autoFocus onClick={printPage}>
          {t('Print')}
        </Button>
        <Button onClick={onDone}>{t('Done')}</Button>
      </div>
      <Notice>
        {t(
          'Print or copy these now: the passwords cannot be shown again. You can make new ones at any time.',
        )}
      </Notice>
      <Notice warning>
        {server &&
          !shareableBase(server) &&
          t('Other devices cannot reach this server yet. Start it with --host 0.0.0.0.')}
      </Notice>
      <ul className="sign-in-cards">{sheet}</ul>
      {/* Outside the app's frame, which scrolls and would print as one page. */}
      {createPortal(<ul className="sign-in-cards for-print">{sheet}</ul>, document.body)}
    </section>
  );
}
