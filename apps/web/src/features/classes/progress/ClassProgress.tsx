import './progress.css';
import type { ClassReport, SchoolClass } from '@postil/api-schema';
import { BookOpen, Download, Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { useSearchParams } from 'wouter';
import { assignmentRoute, useAssignments } from '../../../data/assignments';
import { useProfile } from '../../../data/session/profile';
import { useApi } from '../../../data/use-api';
import { t } from '../../../i18n';
import { formatFacts } from '../../../i18n/format';
import { Button } from '../../../ui/Button';
import { EmptyState, Failure, Loading } from '../../../ui/EmptyState';
import { Notice } from '../../../ui/Notice';
import { toastError } from '../../../ui/notify';
import { saveFile } from '../../../ui/save-file';
import { messageOf } from '../../../ui/use-task';
import { assignmentColumns, classColumns } from './columns';
import { SortableTable } from './SortableTable';

const REFRESH_MS = 20_000;

/** The table of learners by assignments, or of one assignment in full. */
export function ClassProgress({ schoolClass: { id, name } }: { schoolClass: SchoolClass }): ReactNode {
  const { api } = useProfile();
  const assignments = useAssignments().filter(({ schoolClass }) => schoolClass.id === id);
  const [parameters, setParameters] = useSearchParams();
  const one = assignments.find((each) => each.id === parameters.get('assignment'));
  const route = `api/classes/${id}`;
  const { value, error, reload } = useApi<ClassReport>(`${route}/report`, {
    againMs: REFRESH_MS,
    keepLast: true,
  });
  if (assignments.length === 0) return <EmptyState icon={BookOpen} title={t('No assignments yet')} />;
  if (!value)
    return error ? (
      <Failure
        error={error}
        offline={t('Connect to the server to see who has done what.')}
        onRetry={reload}
      />
    ) : (
      <Loading label={t('Loading')} />
    );
  const { learners } = value;
  if (learners.length === 0) return <EmptyState icon={Users} title={t('This class has no learners yet')} />;
  async function save(): Promise<void> {
    const file = await api.fetch(`${one ? assignmentRoute(one) : route}/report?format=csv`);
    saveFile(`${name} - ${one?.title ?? t('Progress')}.csv`, await file.blob());
  }
  return (
    <>
      <div className="row progress-tools">
        <select
          className="input"
          aria-label={t('Assignment')}
          value={one?.id ?? ''}
          onChange={({ target }) =>
            setParameters(target.value ? { assignment: target.value } : {}, { replace: true })
          }
        >
          <option value="">{t('All assignments')}</option>
          {assignments.map((each) => (
            <option key={each.id} value={each.id}>
              {formatFacts([each.title])}
            </option>
          ))}
        </select>
        <Button icon={Download} onClick={() => void save().catch(toastError)}>
          {t('Save as CSV')}
        </Button>
      </div>
      <Notice warning>{error ? messageOf(error) : undefined}</Notice>
      <SortableTable
        label={t('Progress')}
        rows={learners}
        columns={one ? assignmentColumns(one, learners) : classColumns(assignments, learners)}
      />
      <p className="muted small">
        {t(
          'Only notes that are shared with the class or a small group count. Work that was done offline shows when the learner’s device next connects.',
        )}
      </p>
    </>
  );
}
