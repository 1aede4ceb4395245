import type { Entry } from '@postil/sync-client';
import { COMMONS } from '@postil/sync-protocol';
import { CloudCheck, HardDrive, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { authorName, isCopy, isHidden, layerName, statedCreator } from '../../data/notes/entries';
import { groupNoteFacts } from '../../data/notes/group-authors';
import { isByTeacher } from '../../data/notes/note-filter';
import { useProfile, useWorkspaceVersion } from '../../data/session/profile';
import { t, translateMessage } from '../../i18n';
import { formatDate, formatFacts } from '../../i18n/format';
import { Notice } from '../../ui/Notice';

interface BylineProps {
  entry: Entry;
  /** False where the group goes without saying. */
  namesGroup?: boolean;
  /** At the end of the line. */
  children?: ReactNode;
}

/** Who wrote an annotation, in which layer, and how far it has got towards the server. */
export function Byline({ entry, namesGroup = true, children }: BylineProps): ReactNode {
  const { workspace, engine } = useProfile();
  const { ownSidecar } = workspace;
  useWorkspaceVersion();
  const { layer, sidecar, annotation } = entry;
  const author = authorName(layer, sidecar, ownSidecar);
  const save = layer.saveState(entry);
  const facts = [
    isCopy(entry) &&
      (sidecar === ownSidecar ? t('imported by you') : t('imported by {name}', { name: author })),
    ...groupNoteFacts(entry, engine.connection === 'online'),
    annotation.kind !== 'reply' && (layer.isPrivate ? t('private') : namesGroup && layerName(layer)),
    formatDate(annotation.created),
  ];
  const { label, Icon } = {
    'on-server': { label: t('On the server'), Icon: CloudCheck },
    'on-device': { label: t('Only on this device'), Icon: HardDrive },
    stranded: { label: t('Only on this device'), Icon: TriangleAlert },
    refused: { label: t('Not accepted'), Icon: TriangleAlert },
  }[save.state];
  return (
    <>
      <div className="byline">
        <p className="grow">
          <bdi className={sidecar === ownSidecar ? 'author' : 'author other-person'}>
            {statedCreator(entry) ?? author}
          </bdi>{' '}
          {isByTeacher(entry) && <span className="teacher-badge">{t('Teacher')}</span>} {formatFacts(facts)}
        </p>
        {(sidecar === ownSidecar || sidecar === COMMONS) && (
          <span className="save-state" data-state={save.state} role="img" aria-label={label} title={label}>
            <Icon size={15} aria-hidden />
          </span>
        )}
        {children}
      </div>
      {isHidden(entry) && (
        <p>
          <span className="badge warning">{t('Hidden by a moderator')}</span>
        </p>
      )}
      {save.state === 'stranded' && (sidecar === ownSidecar || sidecar === COMMONS) && (
        <p>
          <span className="badge warning">{t('No longer on the server')}</span>
        </p>
      )}
      {save.state === 'refused' && (
        <Notice warning>
          {t('Only on this device.')} {translateMessage(save.reason)}
        </Notice>
      )}
    </>
  );
}
