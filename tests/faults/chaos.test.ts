import { createHash } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import * as Y from 'yjs';
import { startLink } from '../support/link';
import { describeWithRedis } from '../support/services';
import { closeClients, Device, storedNotes } from '../support/sync';
import { eventually } from '../support/wait';
import { logRows, school } from '../sync/school';
import { startCluster, type Cluster } from './cluster';

// The seed fixes the edits and the order of the faults, though not how they fall in time.
const SEEDS = (process.env.POSTIL_FAULT_SEEDS ?? '1').split(',');
const PEOPLE = 6;

function seeded(seed: string) {
  let drawn = 0;
  return (below: number) => createHash('sha256').update(`${seed}/${drawn++}`).digest().readUInt32BE() % below;
}

describeWithRedis('under faults', () => {
  let cluster: Cluster;
  const { group, people } = school(() => cluster.api);
  beforeAll(async () => (cluster = await startCluster({ POSTIL_COMPACT_AFTER_SECONDS: '1' })));
  afterEach(closeClients);
  afterAll(() => cluster?.stop());

  test.each(SEEDS)(
    'every confirmed edit survives and all replicas agree (seed %s)',
    async (seed) => {
      const [forEdits, forFaults] = [seeded(`edits ${seed}`), seeded(`faults ${seed}`)];
      const [owner, ...members] = await people(PEOPLE);
      const layer = await group(owner, ...members);
      const wifi = await Promise.all(cluster.gateways.map(({ url }) => startLink(url)));
      const sidecars = [owner, ...members].map(({ id }) => id).concat('commons');
      const confirmed: { sidecar: string; key: string }[] = [];

      const seats = [owner, ...members].flatMap((person) =>
        [person.id, person.id, 'commons'].map((sidecar, at) => {
          const connect = () =>
            new Device(layer.at(person, sidecar, wifi[(at + forEdits(2)) % 2].url), undefined, {
              follow: true,
            });
          return { sidecar, connect, device: connect() };
        }),
      );

      let isEditing = true;
      let lostDevices = 0;
      const editing = (async () => {
        for (let turn = 0; isEditing; turn++, await pause(10)) {
          // One sidecar after another falls quiet for long enough to be compacted.
          const resting = sidecars[Math.floor(turn / 250) % sidecars.length];
          const seat = seats[forEdits(seats.length)];
          const { device, sidecar } = seat;
          const action = forEdits(100);
          if (action < 3) {
            device.provider.disconnect();
          } else if (action < 15) {
            device.provider.connect();
          } else if (action < 17) {
            // Lost with all that it held, so only the server can have kept what was confirmed to it.
            device.destroy();
            seat.device = seat.connect();
            lostDevices++;
          } else if (sidecar !== resting) {
            const key = `k${turn}`;
            device.doc.transact(() => {
              const texts = [...device.notes.values()];
              const text: Y.Text | undefined = texts[forEdits(1000) % texts.length];
              text?.insert(Math.min(2, text.length), `${turn}`);
              if (turn % 3 === 0) text?.delete(0, 1);
              device.notes.set(key, new Y.Text('note'));
            });
            device.flush(() => confirmed.push({ sidecar, key }));
          }
        }
      })();

      const faults = [
        () => cluster.gateways[forFaults(2)].kill(),
        () => cluster.gateways[forFaults(2)].kill('SIGTERM'),
        () => Promise.all([cluster.worker.kill(), cluster.redis.kill()]),
        () => cluster.postgres.kill(),
        () => cluster.databaseLinks[forFaults(2)].cut(),
        () => cluster.databaseLinks[forFaults(2)].stall(),
        () => cluster.redisLinks[forFaults(2)].cut(),
        () => cluster.redisLinks[forFaults(2)].stall(),
        () => wifi[forFaults(2)].cut(),
      ];
      try {
        while (faults.length > 0) {
          const wanted = confirmed.length + 20;
          await eventually(() => expect(confirmed.length).toBeGreaterThan(wanted), 60_000);
          await faults.splice(forFaults(faults.length), 1)[0]();
          await pause(200 + forFaults(600));
          for (const link of wifi) link.mend();
          await cluster.mend();
        }
        isEditing = false;
        await editing;

        for (const { device } of seats) device.provider.connect();
        await Promise.all(seats.map(({ device }) => device.saved(60_000)));
        const stored = new Map<string, object>();
        for (const id of sidecars)
          stored.set(id, await storedNotes(layer.at(owner, id, cluster.gateways[0].url)));

        expect(confirmed.filter(({ sidecar, key }) => !(key in stored.get(sidecar)!))).toEqual([]);
        await eventually(() => {
          for (const { device, sidecar } of seats) {
            for (const [id, notes] of stored) {
              expect(id === sidecar ? device.notes.toJSON() : device.followed.notes(id)).toEqual(notes);
            }
          }
        });
        expect(seats.flatMap(({ device }) => device.closeCodes).filter((code) => code >= 4000)).toEqual([]);
        expect(lostDevices).toBeGreaterThan(0);

        await eventually(async () =>
          expect(await logRows(cluster.postgres.url, layer.id)).toHaveLength(sidecars.length),
        );
        for (const [id, notes] of stored)
          expect(await storedNotes(layer.at(owner, id, cluster.gateways[1].url))).toEqual(notes);
      } finally {
        isEditing = false;
        await Promise.all(wifi.map((link) => link.close()));
      }
    },
    300_000,
  );
});
