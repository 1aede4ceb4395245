import type { ReactNode } from 'react';
import { TransferCard } from './TransferCard';
import { useStoredArchives } from '../../data/device/use-stored-archives';

export default function Transfers(): ReactNode {
  return useStoredArchives().transfers.map((transfer) => (
    <TransferCard key={transfer.key} transfer={transfer} />
  ));
}
