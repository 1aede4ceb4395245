import { t } from '../../i18n';
import { toast, toastError } from '../../ui/notify';
import { goTo } from '../addresses/reader-address';
import { signedIn } from '../session/account';
import type { ChosenFile } from './add-files';

type Picker = (options: { multiple: boolean }) => Promise<FileSystemFileHandle[]>;

interface LaunchQueue {
  setConsumer(consumer: (launch: { files: FileSystemFileHandle[] }) => void): void;
}

const withFiles = (handles: FileSystemFileHandle[]): Promise<ChosenFile[]> =>
  Promise.all(handles.map(async (handle) => ({ handle, file: await handle.getFile() })));

/** Must follow a click. No file type is named, as the parts of a split archive each have their own. */
export function chooseFiles(): Promise<ChosenFile[]> {
  const picker = (window as { showOpenFilePicker?: Picker }).showOpenFilePicker;
  if (!picker) return chooseWithInput();
  // A school's policy may forbid this picker. The plain one opens only while the click still counts.
  return picker({ multiple: true }).then(withFiles, ({ name }: DOMException) =>
    name !== 'AbortError' && navigator.userActivation?.isActive ? chooseWithInput() : [],
  );
}

function chooseWithInput(): Promise<ChosenFile[]> {
  const input = Object.assign(document.createElement('input'), {
    type: 'file',
    multiple: true,
    hidden: true,
  });
  // Safari forgets an input that is not in the page while its picker is open.
  document.body.append(input);
  return new Promise<ChosenFile[]>((resolve) => {
    input.onchange = input.oncancel = () => resolve([...(input.files ?? [])].map((file) => ({ file })));
    input.click();
  }).finally(() => input.remove());
}

/** Adds the files to the library, and opens the archive if there is just one. Rejects with what was wrong. */
export async function openFiles(chosen: ChosenFile[]): Promise<void> {
  if (chosen.length === 0) return;
  const { added, problems, leftOut } = await (await import('./add-files')).addFiles(chosen);
  if (problems.length > 0) throw new Error(problems.join(' '));
  const news = [
    added.length > 1 &&
      t('{count, plural, one {# archive} other {# archives}} added.', { count: added.length }),
    leftOut > 0 &&
      t('Some pictures or styles are missing. Choose them with the page, or choose a zip of its folder.'),
    !signedIn.get() &&
      added.some(({ isOwnFile }) => isOwnFile) &&
      t(
        'You are not signed in, so everyone on this device can open what you add. You can remove it under Storage.',
      ),
  ].filter(Boolean);
  if (added.length === 1) goTo({ archive: added[0]!.summary.name });
  if (news.length > 0) toast(news.join(' '));
}

/** Opens the files that the system hands to the installed app. */
export function watchLaunchedFiles(): void {
  (window as { launchQueue?: LaunchQueue }).launchQueue?.setConsumer(
    ({ files }) => void withFiles(files).then(openFiles).catch(toastError),
  );
}
