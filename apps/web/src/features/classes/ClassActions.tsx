import type { SchoolClass } from '@postil/api-schema';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { refreshHandouts } from '../../data/archives/handout-list';
import { changeClass } from '../../data/class-list';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { FormDialogButton } from '../../ui/Dialog';
import { Field } from '../../ui/Field';

/** Handouts are copied too, and may be large. */
const COPY_MS = 600_000;

/** The first due date, on another day and at the same time of day. */
function onDay(day: string, due: string): string {
  const [moved, before] = [new Date(`${day}T00:00`), new Date(due)];
  moved.setHours(before.getHours(), before.getMinutes());
  return moved.toISOString();
}

function CopyClass({ id, name, assignments }: SchoolClass): ReactNode {
  const profile = useProfile();
  const [, navigate] = useLocation();
  const [first] = assignments.flatMap(({ due }) => due ?? []).sort();
  async function copy({ name, day }: Record<string, string>): Promise<void> {
    const body = { name, firstDue: day ? onDay(day, first!) : undefined };
    const made = await changeClass<SchoolClass>(profile, 'POST', `/${id}/copy`, body, COPY_MS);
    refreshHandouts().catch(() => {});
    navigate(`/classes/${made.id}`);
  }
  return (
    <FormDialogButton
      label={t('Copy for next year')}
      title={t('Copy for next year')}
      submit={t('Make the copy')}
      onSubmit={copy}
    >
      <p>
        {t(
          'The new class gets the assignments, the handouts and the notes that teachers wrote for the whole class. Learners, their notes and their marks are not copied.',
        )}
      </p>
      <Field name="name" label={t('Name')} required maxLength={200} defaultValue={name} dir="auto" />
      {first && (
        <Field
          name="day"
          type="date"
          min="2000-01-02"
          max="2999-12-31"
          label={t('First due date')}
          hint={t('The other due dates move with it. Leave it empty for no due dates.')}
        />
      )}
    </FormDialogButton>
  );
}

export function ClassActions(schoolClass: SchoolClass): ReactNode {
  const profile = useProfile();
  const [, navigate] = useLocation();
  const { id, name, role } = schoolClass;
  return (
    <div className="row">
      <FormDialogButton
        label={t('Rename')}
        title={t('Rename the class')}
        submit={t('Rename')}
        onSubmit={(fields) => changeClass(profile, 'PATCH', `/${id}`, fields)}
      >
        <Field name="name" label={t('Name')} required maxLength={200} defaultValue={name} dir="auto" />
      </FormDialogButton>
      {role === 'teacher' && <CopyClass {...schoolClass} />}
      <FormDialogButton
        danger
        button={{ look: 'danger' }}
        label={t('End the class')}
        title={t('End the class?')}
        submit={t('End it')}
        onSubmit={() => changeClass(profile, 'DELETE', `/${id}`).then(() => navigate('/classes'))}
      >
        <p>
          {t(
            'Its assignments, marks and list of names are deleted. Everyone keeps their account, and the notes stay as a group.',
          )}
        </p>
      </FormDialogButton>
    </div>
  );
}
