import { Hooks, type Transaction } from '@postil/server/platform';
import { COMMONS } from '@postil/sync-protocol';

/** Each hook deletes what its feature stores for a sidecar, in the transaction that marks the sidecar removed. */
export class SidecarErasers extends Hooks<[tx: Transaction, layerId: string, sidecar: string]> {
  async remove(tx: Transaction, layerId: string, sidecar: string): Promise<void> {
    await tx.removedSidecar.createMany({ data: { layerId, sidecar }, skipDuplicates: true });
    await tx.hiddenAnnotation.deleteMany({ where: { layerId, sidecar } });
    await this.run(tx, layerId, sidecar);
  }

  /** The hooks run although the rows would cascade, so that their accounts of storage stay right. */
  async deleteLayer(tx: Transaction, layerId: string): Promise<void> {
    const members = await tx.membership.findMany({ where: { layerId } });
    for (const sidecar of [COMMONS, ...members.map(({ userId }) => userId)])
      await this.run(tx, layerId, sidecar);
    await tx.layer.delete({ where: { id: layerId } });
  }
}
