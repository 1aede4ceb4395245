import { Hooks, type Transaction } from '@postil/server/platform';
import { childrenOf } from './child-layers';

/**
 * Each hook deletes what its feature stores for a sidecar, in the transaction that marks the sidecar removed. With
 * no sidecar, the layer is being deleted, and it erases them all.
 */
export class SidecarErasers extends Hooks<[tx: Transaction, layerId: string, sidecar?: string]> {
  async remove(tx: Transaction, layerId: string, sidecar: string): Promise<void> {
    await tx.removedSidecar.createMany({ data: { layerId, sidecar }, skipDuplicates: true });
    await tx.hiddenAnnotation.deleteMany({ where: { layerId, sidecar, removed: false } });
    await this.run(tx, layerId, sidecar);
  }

  async deleteLayer(tx: Transaction, layerId: string): Promise<void> {
    for (const child of await childrenOf(tx, layerId)) await this.deleteLayer(tx, child);
    await this.run(tx, layerId);
    await tx.layer.delete({ where: { id: layerId } });
  }
}
