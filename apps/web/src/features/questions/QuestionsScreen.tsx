import type { ReactNode } from 'react';
import { Link, useParams } from 'wouter';
import { useProfile, useWorkspaceVersion } from '../../data/session/profile';
import { t } from '../../i18n';
import { EmptyState, Loading } from '../../ui/EmptyState';
import { Screen } from '../../ui/Screen';
import { Users } from 'lucide-react';
import { layersOfGroup } from './QuestionsLink';
import { QuestionQueue } from './QuestionQueue';

/** A group's questions. A class has them on its own screen. */
export function QuestionsScreen(): ReactNode {
  const { workspace, engine } = useProfile();
  const { id = '' } = useParams();
  useWorkspaceVersion();
  const title = workspace.layers.get(id)?.record.details?.title;
  const back = title !== undefined && (
    <Link href={`/groups/${id}`} className="button quiet">
      <bdi className="one-line">{title}</bdi>
    </Link>
  );
  return (
    <Screen title={t('Questions')} width="medium" actions={back}>
      {title !== undefined ? (
        <QuestionQueue layerIds={layersOfGroup(workspace, id)} />
      ) : engine.connection === 'connecting' ? (
        <Loading label={t('Looking for the group')} />
      ) : (
        <EmptyState icon={Users} title={t('You are not in this group')} />
      )}
    </Screen>
  );
}
