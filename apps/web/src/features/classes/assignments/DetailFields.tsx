import type { Assignment, AssignmentChange, PageRange, SchoolClass } from '@postil/api-schema';
import type { ReactNode } from 'react';
import { t } from '../../../i18n';
import { Checkbox, Field, TextAreaField } from '../../../ui/Field';

/** As a `datetime-local` field holds it: in the device's time zone. */
function asLocal(time: string): string {
  const date = new Date(time);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

export const readDetails = (fields: Record<string, string>): AssignmentChange => ({
  title: fields.title,
  prompt: fields.prompt,
  due: fields.due ? new Date(fields.due).toISOString() : null,
  notesAsked: Number(fields.notesAsked),
  inGroups: fields.inGroups !== undefined,
  ...(fields.first && { pages: { first: Number(fields.first), last: Number(fields.last) } }),
});

export function PageFields({ pages, pageCount }: { pages: PageRange; pageCount?: number }): ReactNode {
  const limits = { type: 'number', required: true, min: 1, max: pageCount };
  return (
    <div className="field">
      <div className="field-pair">
        <Field name="first" label={t('First page')} {...limits} defaultValue={pages.first} />
        <Field name="last" label={t('Last page')} {...limits} defaultValue={pages.last} />
      </div>
      <p className="muted small">{t('Count from the start of the file. The printed numbers may differ.')}</p>
    </div>
  );
}

export const TitleField = ({ title }: { title: string }): ReactNode => (
  <Field
    name="title"
    label={t('Title')}
    required
    maxLength={500}
    autoComplete="off"
    dir="auto"
    defaultValue={title}
  />
);

export function DetailFields({
  schoolClass,
  now,
}: {
  schoolClass: SchoolClass;
  now?: Assignment;
}): ReactNode {
  return (
    <>
      <TextAreaField
        name="prompt"
        label={t('Prompt')}
        placeholder={t('What should learners look for as they read?')}
        rows={3}
        maxLength={4000}
        defaultValue={now?.prompt}
      />
      <div className="class-fields">
        <Field
          name="due"
          label={t('Due')}
          type="datetime-local"
          min="2000-01-01T00:00"
          max="2999-12-31T00:00"
          defaultValue={now?.due && asLocal(now.due)}
        />
        <Field
          name="notesAsked"
          label={t('Notes to make')}
          type="number"
          min={0}
          max={100}
          defaultValue={now?.notesAsked ?? 0}
        />
      </div>
      {(schoolClass.groups.length > 0 || now?.inGroups) && (
        <Checkbox name="inGroups" defaultChecked={now?.inGroups}>
          {t('Learners write in their small groups')}
        </Checkbox>
      )}
    </>
  );
}
