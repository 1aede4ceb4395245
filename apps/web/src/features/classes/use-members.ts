import type { ClassMember } from '@postil/api-schema';
import { useApi } from '../../data/use-api';
import type { Loaded } from '../../lib/use-loaded';

/** Making a thousand passwords takes a small server minutes. */
export const PASSWORDS_MS = 300_000;

export const useMembers = (classId: string): Loaded<ClassMember[]> =>
  useApi(`api/classes/${classId}/members`);
