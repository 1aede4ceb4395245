import type { Reading } from '@postil/api-schema';
import { ListPlus } from 'lucide-react';
import { t } from '../../i18n';
import { useCommands } from '../../ui/commands';
import { useProfile } from '../../data/session/profile';
import { toast, toastError } from '../../ui/Toasts';
import { changeClass, useClasses } from '../../data/class-list';

/** Lets a teacher put the open article on a reading list. */
export function useReadingCommands(reading: Reading | undefined): void {
  const profile = useProfile();
  const taught = useClasses().list?.classes.filter(({ role }) => role === 'teacher') ?? [];
  useCommands(() =>
    taught.map(
      ({ id, name }) =>
        reading && {
          label: t('Add to the reading list of {name}', { name }),
          icon: ListPlus,
          run: () =>
            void changeClass(profile, 'POST', `/${id}/reading-list`, reading).then(
              () => toast(t('Added to the reading list')),
              toastError,
            ),
        },
    ),
  );
}
