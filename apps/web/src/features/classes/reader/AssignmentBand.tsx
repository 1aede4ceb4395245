import { lazy, type ReactNode } from 'react';
import { useClasses } from '../../../data/class-list';
import type { AnnotatedPage } from '../../reader';

const Band = lazy(() => import('./Band'));

/** Above the article. Its code is loaded only for someone who has an assignment. */
export function AssignmentBand({ page }: { page: AnnotatedPage | undefined }): ReactNode {
  return useClasses().list?.classes.some(({ assignments }) => assignments.length > 0) && <Band page={page} />;
}
