import { useStore } from '../state/store';
import { myArchives, myTransfers, type Shelf, shelf } from './shelf';

/** The current user's part of the shelf. */
export function useShelf(): Shelf {
  useStore(shelf);
  return { archives: myArchives(), transfers: myTransfers() };
}
