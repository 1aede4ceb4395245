import '../assignments/assignments.css';
import './band.css';
import { isAssignedIn } from '@postil/annotations';
import { type ReactNode, useEffect, useState } from 'react';
import { useSearchParams } from 'wouter';
import { filingsOf } from '../../../data/archives/work-names';
import { markOpened, type MyAssignment, useAssignments } from '../../../data/assignments';
import { perProfile, useProfile } from '../../../data/session/profile';
import { createStore, useStore } from '../../../lib/store';
import type { AnnotatedPage } from '../../reader';
import { LearnerBand } from './LearnerBand';
import { MarkingBand } from './MarkingBand';
import { TeacherBand } from './TeacherBand';

/** The assignment that was last opened from a link. It holds as the pages of a chapter are turned. */
const chosenOf = perProfile(() => createStore<string | undefined>(undefined));
const NO_PDF = createStore({ page: 0 });

export default function Band({ page: open }: { page: AnnotatedPage | undefined }): ReactNode {
  const profile = useProfile();
  const all = useAssignments().filter(({ id, schoolClass }) => id && schoolClass.role !== 'admin');
  const [parameters] = useSearchParams();
  // The band stays while the next page opens, or the article would jump.
  const [last, setLast] = useState(open);
  if (open && open !== last) setLast(open);
  const page = open ?? last;
  const pdfPage = useStore<{ page: number }>(page?.pdf ? page.frame.pdfPage : NO_PDF).page;
  const named = all.find(({ id }) => id === parameters.get('assignment'));
  const chosenId = useStore(chosenOf(profile));
  useEffect(() => {
    if (!named) return;
    chosenOf(profile).set(named.id);
    if (named.schoolClass.role === 'learner') markOpened(profile, named);
  }, [profile, named]);

  const marked = all.find(
    ({ id, schoolClass }) => id === parameters.get('marking') && schoolClass.role === 'teacher',
  );
  if (marked) return <MarkingBand key={marked.id} assignment={marked} />;
  if (!page) return null;
  const isHere = (each: MyAssignment, number?: number): boolean =>
    filingsOf(page.target).some((name) => isAssignedIn(each)(name, number));
  const toDo = all.filter((each) => each.schoolClass.role === 'learner' && isHere(each, pdfPage));
  const shown =
    named ??
    all.find((each) => each.id === chosenId && isHere(each)) ??
    toDo.find(({ status }) => status !== 'handed-in') ??
    toDo[0];
  if (!shown) return null;
  return shown.schoolClass.role === 'teacher' ? (
    <TeacherBand assignment={shown} />
  ) : (
    <LearnerBand key={shown.id} assignment={shown} all={all} page={page} pdfPage={pdfPage} />
  );
}
