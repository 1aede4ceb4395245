import type { AssignmentReport, Feedback, LearnerNotes, Progress } from '@postil/api-schema';
import { ChevronDown, ChevronLeft, ChevronRight, ChevronUp, X } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { useLocation, useSearchParams } from 'wouter';
import { assignmentRoute, type MyAssignment } from '../../../data/assignments';
import { useDraft } from '../../../data/session/drafts';
import { useProfile } from '../../../data/session/profile';
import { useApi } from '../../../data/use-api';
import { t } from '../../../i18n';
import { formatFacts } from '../../../i18n/format';
import { Button, IconButton } from '../../../ui/Button';
import { Dialog } from '../../../ui/Dialog';
import { Field, TextAreaField } from '../../../ui/Field';
import { Notice } from '../../../ui/Notice';
import { toast } from '../../../ui/notify';
import { messageOf, useTask } from '../../../ui/use-task';
import { handInTimes, resultText, writtenText } from '../assignments/wording';
import { markingHref, markOf } from './marking-address';

type Learner = AssignmentReport['learners'][number];

interface LearnerProps {
  assignment: MyAssignment;
  learner: Learner;
}

function NoteSteps({ assignment, learner }: LearnerProps): ReactNode {
  const [, navigate] = useLocation();
  const mark = useSearchParams()[0].get('mark');
  const { value, error } = useApi<LearnerNotes>(
    `${assignmentRoute(assignment)}/learners/${learner.id}/notes`,
  );
  const notes = value?.items ?? [];
  const at = notes.findIndex((note) => markOf(note) === mark);
  const go = (to: number): void =>
    navigate(markingHref(assignment, learner.id, notes[to]), { replace: true });
  useEffect(() => {
    if (!mark && notes.length > 0) go(0);
  });
  if (notes.length === 0) return error ? <span className="small late">{messageOf(error)}</span> : null;
  return (
    <span className="band-steps">
      <IconButton icon={ChevronUp} label={t('Previous note')} disabled={at <= 0} onClick={() => go(at - 1)} />
      <span className="small" role="status">
        {t('{number, number} of {count, number}', { number: Math.max(at + 1, 1), count: notes.length })}
      </span>
      <IconButton
        icon={ChevronDown}
        label={t('Next note')}
        disabled={at === notes.length - 1}
        onClick={() => go(at + 1)}
      />
    </span>
  );
}

function FeedbackForm({
  assignment,
  learner,
  isLast,
  onSaved,
}: LearnerProps & { isLast: boolean; onSaved(progress?: Progress): void }): ReactNode {
  const { api } = useProfile();
  const saving = useTask();
  // What is typed outlasts a step to another learner, and a reload.
  const [draft, setDraft] = useDraft(`feedback/${assignment.id}/${learner.id}`);
  const saved = { mark: learner.mark ?? '', feedback: learner.feedback ?? '' };
  const changes = JSON.parse(draft || '{}') as Feedback;
  const typed = { ...saved, ...changes };
  const type = (change: Feedback): void => setDraft(JSON.stringify({ ...changes, ...change }));
  async function save(): Promise<void> {
    if (!draft) return onSaved();
    const route = `${assignmentRoute(assignment)}/learners/${learner.id}/feedback`;
    const progress = await api.send<Progress>('PUT', route, changes);
    setDraft('');
    toast(t('Saved for {name}', { name: learner.name }));
    onSaved(progress);
  }
  return (
    <form
      className="feedback-form"
      onSubmit={(event) => {
        event.preventDefault();
        saving.run(save);
      }}
    >
      <Field
        label={t('Mark##a grade')}
        maxLength={20}
        autoComplete="off"
        dir="auto"
        readOnly={saving.busy}
        value={typed.mark}
        onChange={({ target }) => type({ mark: target.value })}
      />
      <TextAreaField
        label={draft ? t('Feedback, not saved yet') : t('Feedback. No other learner sees it')}
        rows={1}
        maxLength={4000}
        readOnly={saving.busy}
        value={typed.feedback}
        onChange={({ target }) => type({ feedback: target.value })}
      />
      <Button type="submit" look="primary" disabled={saving.busy}>
        {isLast ? t('Save') : t('Save and next')}
      </Button>
      <Notice warning>{saving.error}</Notice>
    </form>
  );
}

/** Takes a teacher through the learners, and through each one's notes where they stand. */
export function MarkingBand({ assignment }: { assignment: MyAssignment }): ReactNode {
  const [, navigate] = useLocation();
  const wanted = useSearchParams()[0].get('learner');
  const report = useApi<AssignmentReport>(`${assignmentRoute(assignment)}/report`);
  const [given, setGiven] = useState<Record<string, Feedback>>({});
  const [isFormOpen, setFormOpen] = useState(false);
  const learners = report.value?.learners.map((each) => ({ ...each, ...given[each.id] })) ?? [];
  const at = learners.findIndex(({ id }) => id === wanted);
  const learner = learners[at];
  const go = (to: number): void => navigate(markingHref(assignment, learners[to]!.id), { replace: true });
  useEffect(() => {
    if (learner || learners.length === 0) return;
    const unmarked = learners.findIndex(({ handedIn, mark, feedback }) => handedIn && !mark && !feedback);
    go(Math.max(unmarked, 0));
  });
  const isLast = at === learners.length - 1;
  function saved(progress?: Progress): void {
    if (progress) setGiven({ ...given, [learner!.id]: { mark: progress.mark, feedback: progress.feedback } });
    setFormOpen(false);
    if (!isLast) go(at + 1);
  }
  const form = learner && (
    <FeedbackForm assignment={assignment} learner={learner} isLast={isLast} onSaved={saved} />
  );
  const close = (
    <IconButton
      icon={X}
      className="band-close"
      label={t('Stop giving marks')}
      onClick={() => navigate(`/classes/${assignment.schoolClass.id}/progress?assignment=${assignment.id}`)}
    />
  );

  return (
    <section className="assignment-band marking" aria-label={t('Give marks')}>
      {learner ? (
        <div className="marking-lines">
          <span className="band-steps learner-steps">
            <IconButton
              icon={ChevronLeft}
              className="directional-icon"
              label={t('Previous learner')}
              disabled={at === 0}
              onClick={() => go(at - 1)}
            />
            <select
              className="input"
              aria-label={t('Learner')}
              value={at}
              onChange={({ target }) => go(Number(target.value))}
            >
              {learners.map(({ id, name, mark, feedback }, index) => (
                <option key={id} value={index}>
                  {formatFacts([name, mark ?? (feedback && '✓')])}
                </option>
              ))}
            </select>
            <IconButton
              icon={ChevronRight}
              className="directional-icon"
              label={t('Next learner')}
              disabled={isLast}
              onClick={() => go(at + 1)}
            />
          </span>
          {close}
          <p className={learner.late ? 'small late' : 'small muted'}>
            <span className="marked-title">
              <bdi>{assignment.title}</bdi>
              {' · '}
            </span>
            {formatFacts([
              writtenText(learner),
              (learner.late || !learner.handedIn) && resultText(learner),
              ...handInTimes(learner),
            ])}
          </p>
          <span className="note-steps">
            <NoteSteps key={learner.id} assignment={assignment} learner={learner} />
            <Button className="form-switch" onClick={() => setFormOpen(true)}>
              {t('Mark and feedback')}
            </Button>
          </span>
          {/* On a phone, the sheet of notes would cover it here. */}
          {isFormOpen ? (
            <Dialog title={learner.name} className="from-top" onClose={() => setFormOpen(false)}>
              {form}
            </Dialog>
          ) : (
            form
          )}
        </div>
      ) : (
        <div className="band-line">
          <span className="grow muted small">
            {report.value ? t('This class has no learners yet') : !report.error && `${t('Loading')}…`}
          </span>
          {close}
        </div>
      )}
      <Notice warning>{report.error ? messageOf(report.error) : undefined}</Notice>
    </section>
  );
}
