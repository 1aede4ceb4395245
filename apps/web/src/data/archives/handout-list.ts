import type { Handout, HandoutList } from '@postil/api-schema';
import { AnswerOrder } from '../../lib/answer-order';
import { savedStore } from '../../lib/saved-store';
import type { Store } from '../../lib/store';
import { currentOwner, myArchives, myTransfers } from '../device/stored-archives';
import { apiFor, signedIn } from '../session/account';

/** As last seen. Each person on a device has a list of their own, where the library's is shared. */
export const handoutsOf = (owner: string): Store<HandoutList | null> => savedStore(`handouts:${owner}`, null);

export const myHandouts = (): Handout[] => handoutsOf(currentOwner()).get()?.handouts ?? [];

/** By its name, which is also its work. */
export const handoutNamed = (name: string): Handout | undefined =>
  myHandouts().find(({ archive }) => archive.name === name || archive.id === name);

const order = new AnswerOrder();

/** Also brings the copies on this device up to date, and removes those that are no longer the user's to read. */
export async function refreshHandouts(): Promise<void> {
  const owner = signedIn.get()?.account.id;
  if (!owner) return;
  const isNewest = order.ask();
  const list = await apiFor(owner).get<HandoutList>('api/handouts');
  if (owner !== currentOwner() || !isNewest()) return;
  if (JSON.stringify(list) !== JSON.stringify(handoutsOf(owner).get())) handoutsOf(owner).set(list);
  const hasCopies =
    myArchives().some(({ summary }) => summary.handoutId) ||
    myTransfers().some(({ source }) => source.kind === 'handout');
  if (!hasCopies) return;
  const { followHandouts } = await import('../device/handout-copies');
  await followHandouts(owner, handoutsOf(owner).get()?.handouts ?? []);
}
