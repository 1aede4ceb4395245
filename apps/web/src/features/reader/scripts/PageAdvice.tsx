import type { ArticleInfo } from '@postil/reader-frame';
import { AppWindow, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { followLink } from '../../../data/addresses/reader-address';
import { refreshLibrary } from '../../../data/archives/catalog';
import type { OpenArchive } from '../../../data/archives/open-archive';
import { useProfile } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { shell } from '../../../lib/mobile-shell';
import { Button, IconButton } from '../../../ui/Button';
import { EmptyState } from '../../../ui/EmptyState';
import { Notice } from '../../../ui/Notice';
import { toast, toastError } from '../../../ui/notify';
import { NothingToRead } from '../ArticleState';
import type { Scripts } from './use-scripts';

interface AdviceProps {
  archive: OpenArchive;
  article: ArticleInfo;
  scripts: Scripts;
}

/** Why a page's scripts are not running, and whether the reader can change that. */
function whyOff({ areWanted, trouble }: Scripts): { reason: string; canTurnOn: boolean } {
  if (shell)
    return { reason: t('This app runs no archive’s scripts. Open the page in a browser.'), canTurnOn: false };
  if (trouble === 'stopped')
    return { reason: t('This page’s scripts tried to leave it, and were stopped.'), canTurnOn: true };
  if (areWanted)
    return {
      reason: t('Scripts cannot run safely here: they need the server, and a recent browser.'),
      canTurnOn: false,
    };
  return {
    reason: t('Parts of this page may show only with its scripts on. They cannot read your notes.'),
    canTurnOn: true,
  };
}

function TurnOn({ scripts: { want, inLibrary } }: { scripts: Scripts }): ReactNode {
  const { account, api } = useProfile();
  async function turnOnForAll(work: string): Promise<void> {
    await api.send('PUT', `api/admin/works/${encodeURIComponent(work)}/scripts`);
    await refreshLibrary();
    want(true);
    toast(t('This archive now opens with its scripts on, for everyone.'));
  }
  return (
    <>
      <Button look="primary" onClick={() => want(true)}>
        {t('Turn scripts on')}
      </Button>
      {account?.admin && inLibrary && !inLibrary.runsScripts && (
        <Button onClick={() => void turnOnForAll(inLibrary.work).catch(toastError)}>
          {t('Turn on for everyone')}
        </Button>
      )}
    </>
  );
}

/** Stands over a page that shows nothing. */
export function BlankPage({ archive, article, scripts }: AdviceProps): ReactNode {
  const { reason, canTurnOn } = whyOff(scripts);
  const isOffer = canTurnOn && !scripts.trouble;
  return (
    <div className="article-state">
      {article.hasScripts ? (
        <EmptyState
          alert
          icon={AppWindow}
          title={t('This page needs its scripts')}
          action={canTurnOn && <TurnOn scripts={scripts} />}
        >
          {isOffer ? t('It shows nothing while they are off. They cannot read your notes.') : reason}
        </EmptyState>
      ) : (
        <NothingToRead alert archive={archive} title={t('The archive has nothing on this page')} />
      )}
    </div>
  );
}

/** Stands above a page whose scripts run, or should. */
export function ScriptsNotice({ archive, article, scripts }: AdviceProps): ReactNode {
  const [closed, close] = useState<string>();
  const turnOff = <Button onClick={() => scripts.want(false)}>{t('Turn scripts off')}</Button>;
  const { lead } = scripts;
  if (article.scriptsRunning && lead) {
    const go = (): void => followLink({ archive: archive.summary.name, ...lead });
    return (
      <Notice
        action={
          <div className="row">
            <Button look="primary" onClick={go}>
              {t('Go there')}
            </Button>
            {turnOff}
          </div>
        }
      >
        {t('This page leads to another one in the archive.')}
      </Notice>
    );
  }
  if (article.scriptsRunning && scripts.trouble === 'blank')
    return (
      <Notice warning action={turnOff}>
        {t(
          'This page’s scripts have shown nothing yet. They may need files that are not in this archive. Try another page.',
        )}
      </Notice>
    );
  const { reason, canTurnOn } = whyOff(scripts);
  const running = article.needsScripts
    ? t('This page’s scripts are running. What you do in it is not saved.')
    : t('This page’s scripts are running. Turn them off to see and make highlights.');
  const text = article.scriptsRunning ? running : reason;
  const action = (
    <div className="row">
      {scripts.areWanted ? turnOff : canTurnOn && <TurnOn scripts={scripts} />}
      <IconButton icon={X} label={t('Dismiss')} onClick={() => close(text)} />
    </div>
  );
  return closed !== text && <Notice action={action}>{text}</Notice>;
}
