import type { Target } from '@postil/annotations';
import { ListPlus } from 'lucide-react';
import { changeClass, useClasses } from '../../data/class-list';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { useCommands } from '../../ui/commands';
import { toast, toastError } from '../../ui/notify';

/** Lets a teacher put the open page on a reading list. */
export function ReadingListCommands({ page }: { page: Target | undefined }): null {
  const profile = useProfile();
  const taught = useClasses().list?.classes.filter(({ role }) => role === 'teacher') ?? [];
  const reading = page && { work: page.work, path: page.path, title: page.title };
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
  return null;
}
