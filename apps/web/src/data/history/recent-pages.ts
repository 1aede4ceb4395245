import type { Visit } from '@postil/api-schema';
import { useStore } from '../../lib/store';
import { hrefOfVisit } from '../addresses/visit-address';
import { useEditions } from '../archives/catalog';
import { useProfile } from '../session/profile';

export interface Step extends Visit {
  href: string;
}

/** The pages that this person read and can open here, newest first, each once. */
export function useRecentPages(): Step[] {
  useEditions();
  const visits = useStore(useProfile().history.recent) ?? [];
  return visits.flatMap((visit) => {
    const href = hrefOfVisit(visit);
    return href ? [{ ...visit, title: visit.title || visit.path, href }] : [];
  });
}
