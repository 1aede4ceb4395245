import type { Target } from '@postil/annotations';
import { ListPlus } from 'lucide-react';
import { useClasses } from '../../data/class-list';
import { t } from '../../i18n';
import { useCommands } from '../../ui/commands';

/** Lets a teacher make an assignment of the open page. */
export function AssignCommands({ page }: { page: Target | undefined }): null {
  const taught = useClasses().list?.classes.filter(({ role }) => role === 'teacher') ?? [];
  useCommands(() =>
    taught.map(
      ({ id, name }) =>
        page && {
          label: t('Assign this to {name}', { name }),
          icon: ListPlus,
          href: `/classes/${id}?${new URLSearchParams({ work: page.work, assign: page.path })}`,
        },
    ),
  );
  return null;
}
