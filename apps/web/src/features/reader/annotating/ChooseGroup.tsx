import type { LayerReplica } from '@postil/sync-client';
import type { ReactNode } from 'react';
import { layerName } from '../../../data/notes/entries';
import { t } from '../../../i18n';
import { Button } from '../../../ui/Button';
import { Dialog } from '../../../ui/Dialog';

interface ChooseGroupProps {
  groups: LayerReplica[];
  onChoose(group: LayerReplica): void;
  onClose(): void;
}

/** For a question from someone who is writing privately: sharing is never a surprise. */
export function ChooseGroup({ groups, onChoose, onClose }: ChooseGroupProps): ReactNode {
  return (
    <Dialog title={t('Who do you want to ask?')} onClose={onClose}>
      <p className="muted">
        {t('Everyone in the group will see your question. Your other notes stay private.')}
      </p>
      {groups.map((group) => (
        <Button key={group.key} onClick={() => onChoose(group)}>
          <bdi>{layerName(group)}</bdi>
        </Button>
      ))}
    </Dialog>
  );
}
