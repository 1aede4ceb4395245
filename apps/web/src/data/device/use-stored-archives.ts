import { useStore } from '../../lib/store';
import { myArchives, myTransfers, type StoredArchives, storedArchives } from './stored-archives';

/** The current user's archives and transfers. */
export function useStoredArchives(): StoredArchives {
  useStore(storedArchives);
  return { archives: myArchives(), transfers: myTransfers() };
}
