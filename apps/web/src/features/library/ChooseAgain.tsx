import type { ReactNode } from 'react';
import { chooseFiles } from '../../data/device/choose-files';
import { renewAccess } from '../../data/device/in-place';
import type { DeviceArchive } from '../../data/device/records';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { Notice } from '../../ui/Notice';
import { useTask } from '../../ui/use-task';

interface ChooseAgainProps {
  archive: DeviceArchive;
  onReady(): unknown;
}

/** Has the user hand over an in-place archive's files again. */
export default function ChooseAgain({ archive, onReady }: ChooseAgainProps): ReactNode {
  const task = useTask();

  async function regain(): Promise<void> {
    if (archive.inPlace?.handles && (await renewAccess(archive))) return void (await onReady());
    const chosen = await chooseFiles();
    if (chosen.length === 0) return;
    const { added, problems } = await (await import('../../data/device/add-files')).addFiles(chosen);
    if (added.some(({ key }) => key === archive.key)) return void (await onReady());
    throw new Error(problems.join(' ') || t('That is another archive. It is now in your library too.'));
  }

  return (
    <>
      <Button look="primary" disabled={task.busy} onClick={() => task.run(regain)}>
        {t('Choose the file')}
      </Button>
      <Notice warning>{task.error}</Notice>
    </>
  );
}
