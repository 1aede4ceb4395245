import { t } from '../i18n';
import { goTo } from '../reader/reader-address';
import { toast } from '../ui/Toasts';
import type { ChosenFile } from './add-files';

type Picker = (options: { multiple: boolean }) => Promise<FileSystemFileHandle[]>;

export const withFiles = (handles: FileSystemFileHandle[]): Promise<ChosenFile[]> =>
  Promise.all(handles.map(async (handle) => ({ handle, file: await handle.getFile() })));

/** Must follow a click. No file type is named, as the parts of a split archive each have their own. */
export function chooseFiles(): Promise<ChosenFile[]> {
  const picker = (window as { showOpenFilePicker?: Picker }).showOpenFilePicker;
  if (!picker) return chooseWithInput();
  // A school's policy may forbid this picker. The plain one opens only while the click still counts.
  return picker({ multiple: true }).then(withFiles, ({ name }: DOMException) =>
    name !== 'AbortError' && navigator.userActivation.isActive ? chooseWithInput() : [],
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
  const { added, problems } = await (await import('./add-files')).addFiles(chosen);
  if (problems.length > 0) throw new Error(problems.join(' '));
  if (added.length === 1) return goTo({ archive: added[0]!.summary.name });
  toast(t('{count, plural, one {# archive} other {# archives}} added.', { count: added.length }));
}
