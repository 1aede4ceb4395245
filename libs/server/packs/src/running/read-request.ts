import type { PackRequest as WireRequest } from '@postil/api-schema';
import { makeProfile, type PackRequest, parseSize, PlanError } from '@postil/planner';
import { DomainError } from '@postil/server/platform';
import { isUrl } from '@postil/zim/node';

/** A request in the planner's terms, in which two ways of typing the same thing are equal. */
export function readRequest(typed: Omit<WireRequest, 'source'>, location: string): PackRequest {
  try {
    const { maxTransferBytes = Infinity, ...profile } = makeProfile(typed);
    const budgetBytes = parseSize(typed.budget);
    const flags = { index: typed.index ?? false, skipUnknown: typed.skipUnknown ?? false };
    if (isUrl(location) && maxTransferBytes < Infinity) {
      return { budgetBytes, profile: { ...profile, maxTransferBytes }, ...flags };
    }
    // Of an archive that the server holds, only the pack itself is ever sent.
    return { budgetBytes: Math.min(budgetBytes, maxTransferBytes), profile, ...flags };
  } catch (error) {
    throw error instanceof PlanError ? new DomainError('invalid', error.message) : error;
  }
}
