import type { Entry } from '@postil/sync-client';
import { COMMONS } from '@postil/sync-protocol';
import { CloudCheck, HardDrive, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { useProfile, useWorkspaceVersion } from '../session/profile';
import { formatDate } from '../state/format';
import { Notice } from '../ui/Notice';
import { authorName, isHidden, layerName } from './entries';

/** Who wrote an annotation, in which layer, and how far it has got towards the server. */
export function Byline({ entry }: { entry: Entry }): ReactNode {
  const { ownSidecar } = useProfile().workspace;
  useWorkspaceVersion();
  const { layer, sidecar, annotation } = entry;
  const author = sidecar === COMMONS ? 'Group note' : authorName(layer, sidecar, ownSidecar);
  const save = layer.saveState(entry);
  const facts = [
    annotation.imported && `imported by ${author === 'You' ? 'you' : author}`,
    annotation.startedBy && `begun by ${annotation.startedBy}`,
    annotation.kind !== 'reply' && (layer.isPrivate ? 'private' : layerName(layer)),
    formatDate(annotation.created),
  ];
  const { label, Icon } = {
    'on-server': { label: 'On the server', Icon: CloudCheck },
    'on-device': { label: 'Only on this device', Icon: HardDrive },
    refused: { label: 'Not accepted', Icon: TriangleAlert },
  }[save.state];
  return (
    <>
      <div className="byline">
        <p className="grow">
          <bdi className={sidecar === ownSidecar ? 'author' : 'author other-person'}>
            {annotation.imported?.creator ?? author}
          </bdi>{' '}
          {facts.filter(Boolean).join(' · ')}
        </p>
        {(sidecar === ownSidecar || sidecar === COMMONS) && (
          <span className="save-state" data-state={save.state} role="img" aria-label={label} title={label}>
            <Icon size={15} aria-hidden />
          </span>
        )}
      </div>
      {isHidden(entry) && (
        <p>
          <span className="badge warning">Hidden by a moderator</span>
        </p>
      )}
      {save.state === 'refused' && <Notice warning>Only on this device. {save.reason}</Notice>}
    </>
  );
}
