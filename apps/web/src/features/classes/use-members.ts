import type { ClassMember } from '@postil/api-schema';
import { useCallback } from 'react';
import { useProfile } from '../../data/session/profile';
import { type Loaded, useLoaded } from '../../ui/use-task';

/** Making a thousand passwords takes a small server minutes. */
export const PASSWORDS_MS = 300_000;

export function useMembers(classId: string): Loaded<ClassMember[]> {
  const { api } = useProfile();
  return useLoaded(useCallback(() => api.get(`api/classes/${classId}/members`), [api, classId]));
}
