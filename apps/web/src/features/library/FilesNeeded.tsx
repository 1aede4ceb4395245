import { FolderOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import { chooseFiles } from '../../data/device/choose-files';
import { type FilesNeededError, renewAccess } from '../../data/device/in-place';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { EmptyState } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import { useTask } from '../../ui/use-task';

/** Asks for an in-place archive's files again. */
export default function FilesNeeded({
  error,
  onReady,
}: {
  error: FilesNeededError;
  onReady(): void;
}): ReactNode {
  const task = useTask();
  const { archive } = error;

  async function regain(): Promise<void> {
    if (archive.inPlace?.handles && (await renewAccess(archive))) return onReady();
    const chosen = await chooseFiles();
    if (chosen.length === 0) return;
    const { added, problems } = await (await import('../../data/device/add-files')).addFiles(chosen);
    if (added.some(({ key }) => key === archive.key)) return onReady();
    throw new Error(problems.join(' ') || t('That is another archive. It is now in your library too.'));
  }

  return (
    <>
      <EmptyState
        icon={FolderOpen}
        title={error.message}
        action={
          <Button look="primary" disabled={task.busy} onClick={() => task.run(regain)}>
            {t('Choose the file')}
          </Button>
        }
      >
        {t(
          'A browser loses access to your files when it closes. To avoid this, copy the archive into Postil on the storage screen.',
        )}
      </EmptyState>
      <Notice warning>{task.error}</Notice>
    </>
  );
}
