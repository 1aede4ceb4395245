import { Pencil, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { MyAssignment } from '../../../data/assignments';
import { changeClass } from '../../../data/class-list';
import { useProfile } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { Button, IconButton } from '../../../ui/Button';
import { Dialog } from '../../../ui/Dialog';
import { Field, Form } from '../../../ui/Field';
import { DetailFields, PageFields, readDetails, TitleField } from './DetailFields';

export function EditAssignment({ assignment }: { assignment: MyAssignment }): ReactNode {
  const profile = useProfile();
  const [step, setStep] = useState<'editing' | 'deleting'>();
  const { id, title, pages, schoolClass } = assignment;
  const position = schoolClass.assignments.findIndex((each) => each.id === id);
  const close = (): void => setStep(undefined);
  const send = (method: string, body?: object): Promise<void> =>
    changeClass(profile, method, `/${schoolClass.id}/assignments/${id}`, body).then(close);
  function save(fields: Record<string, string>): Promise<void> {
    const wanted = Number(fields.place) - 1;
    return send('PATCH', { ...readDetails(fields), ...(wanted !== position && { position: wanted }) });
  }
  return (
    <>
      <IconButton icon={Pencil} label={t('Edit {title}', { title })} onClick={() => setStep('editing')} />
      {step === 'editing' && (
        <Dialog title={t('Edit the assignment')} className="assignment-dialog" onClose={close}>
          <Form submit={t('Save')} onSubmit={save}>
            <TitleField title={title} />
            {pages && <PageFields pages={pages} />}
            <DetailFields schoolClass={schoolClass} now={assignment} />
            <Field
              name="place"
              label={t('Place in the list')}
              type="number"
              required
              min={1}
              max={schoolClass.assignments.length}
              defaultValue={position + 1}
            />
          </Form>
          <Button look="quiet" icon={Trash2} onClick={() => setStep('deleting')}>
            {t('Delete the assignment')}
          </Button>
        </Dialog>
      )}
      {step === 'deleting' && (
        <Dialog title={t('Delete {title}?', { title })} onClose={close}>
          <Form danger submit={t('Delete the assignment')} onSubmit={() => send('DELETE')}>
            <p>{t('Its hand-ins, marks and feedback are deleted too. Everyone’s notes stay.')}</p>
          </Form>
        </Dialog>
      )}
    </>
  );
}
