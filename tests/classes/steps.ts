import type { Device } from '../e2e/device';

/** From a class's list of assignments, assigns a page of its first book. */
export async function assignPage(teacher: Device, title: string, fill?: () => Promise<unknown>) {
  await teacher.press('New assignment');
  await teacher.field('Find by title').fill(title);
  await teacher.press(title, teacher.dialog);
  await teacher.field('Prompt').waitFor();
  await fill?.();
  await teacher.press('Assign');
  await teacher.page.getByRole('dialog').waitFor({ state: 'detached' });
}
