import { Injectable } from '@nestjs/common';
import { Room } from './room';
import { SyncServices } from './sync-services';

/** The layers that are open on this gateway. A room lives while someone holds it. */
@Injectable()
export class Rooms {
  private readonly current = new Map<string, Room>();
  private readonly holders = new Map<Room, number>();

  constructor(private readonly services: SyncServices) {}

  all(): Room[] {
    return [...this.current.values()];
  }

  find(layerId: string): Room | undefined {
    return this.current.get(layerId);
  }

  hold(layerId: string): Room {
    let room = this.current.get(layerId);
    if (!room || room.isStale) this.current.set(layerId, (room = new Room(layerId, this.services)));
    this.holders.set(room, (this.holders.get(room) ?? 0) + 1);
    this.services.metrics.openLayers.set(this.current.size);
    return room;
  }

  release(room: Room): void {
    const left = this.holders.get(room)! - 1;
    if (left > 0) return void this.holders.set(room, left);
    this.holders.delete(room);
    if (this.current.get(room.layerId) === room) this.current.delete(room.layerId);
    this.services.metrics.openLayers.set(this.current.size);
    room.close();
  }
}
