import type { ServerInfo } from '@postil/api-schema';
import { ApiClient } from '@postil/sync-client';
import type { ReactNode } from 'react';
import { Link, Redirect, useLocation, useSearchParams } from 'wouter';
import { leaveServer } from '../../data/session/account';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { shell } from '../../lib/mobile-shell';
import { Field, Form } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { Screen } from '../../ui/Screen';
import { readServerAddress } from './server-address';

const PROBE_MS = 6000;

async function findServer(candidates: string[]): Promise<string> {
  for (const url of candidates) {
    const info = await new ApiClient(url)
      .send<ServerInfo>('GET', 'api/server', undefined, PROBE_MS)
      .catch(() => null);
    if (info?.registration) return url;
  }
  throw new Error(t('No Postil server answers at that address. Check it, and that you are on its network.'));
}

/** In the mobile app only. A link to another server comes here too, so that nothing is contacted unasked. */
export function ServerScreen(): ReactNode {
  const { account, workspace } = useProfile();
  const [params] = useSearchParams();
  const [, navigate] = useLocation();
  if (!shell) return <Redirect to="/" replace />;
  const { serverUrl } = shell;

  async function connect({ address: typed = '' }: Record<string, string>): Promise<void> {
    const address = readServerAddress(typed);
    if (!address) throw new Error(t('That is not a server’s address.'));
    if (serverUrl && address.candidates.includes(serverUrl))
      return navigate(address.route, { replace: true });
    const url = await findServer(address.candidates);
    await workspace.stored();
    await leaveServer();
    await shell?.switchServer(url, address.route);
  }

  return (
    <Screen title={t('Server')} width="narrow">
      <p className="muted">
        {t('A server has the library, keeps your notes safe and shares them with your groups.')}
      </p>
      <div className="panel">
        <Form key={params.get('link')} submit={t('Connect')} onSubmit={connect}>
          <Field
            name="address"
            label={t('Address or invitation link')}
            defaultValue={params.get('link') ?? serverUrl}
            inputMode="url"
            autoCapitalize="none"
            spellCheck={false}
            dir="ltr"
            required
          />
          <Notice>
            {account &&
              t('Changing server signs you out. Your notes stay on this device until you sign in again.')}
          </Notice>
        </Form>
      </div>
      {!serverUrl && (
        <Link href="/" className="button quiet" replace>
          {t('Read my own files without a server')}
        </Link>
      )}
    </Screen>
  );
}
