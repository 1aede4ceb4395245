import { StorageVersionError } from '@postil/sync-client';
import { t } from '../i18n';
import { messageOf } from '../ui/use-task';

const causeOf = (failure: Error): string =>
  failure.name === 'QuotaExceededError' ? t('it is full') : failure.message;

/** Why the user's own changes are not being stored, and what to do. */
export function explainNotSaved(failure: Error, holdsOnlyCopy: boolean): string {
  if (!(failure instanceof StorageVersionError))
    return t(
      'This device could not store your latest changes ({cause}). Keep this tab open and free some space: Postil keeps trying.',
      { cause: causeOf(failure) },
    );
  return holdsOnlyCopy
    ? t(
        'A newer version of Postil is open in another tab, so this tab cannot store your latest changes. Export them, then load the page again.',
      )
    : messageOf(failure);
}

export const explainNotReceiving = (failure: Error): string =>
  failure instanceof StorageVersionError
    ? messageOf(failure)
    : t('This device could not store other people’s notes ({cause}). Free some space: Postil keeps trying.', {
        cause: causeOf(failure),
      });
