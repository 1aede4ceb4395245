import type { ReactNode } from 'react';
import { TransferCard } from './TransferCard';
import { useShelf } from './use-shelf';

export default function Transfers(): ReactNode {
  return useShelf().transfers.map((transfer) => <TransferCard key={transfer.key} transfer={transfer} />);
}
