import type { ReactNode } from 'react';
import { useStoredArchives } from '../../data/device/stored-archives';
import { TransferCard } from './TransferCard';

export default function Transfers(): ReactNode {
  return useStoredArchives().transfers.map((transfer) => (
    <TransferCard key={transfer.key} transfer={transfer} />
  ));
}
