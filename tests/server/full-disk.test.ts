import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../support/archives';
import { postilBin } from '../support/programs';
import { cleanEnvironment, startServer } from '../support/server';
import { closeClients, Device, note, storedNotes, SyncSocket } from '../support/sync';
import { eventually } from '../support/wait';

const disk = temporaryFolder();
const dataDir = join(disk, 'data');

/** Runs a command with a disk of this size, which no other process sees and which goes when it ends. */
const onSmallDisk = (megabytes: number) => [
  ...['unshare', '--mount', 'sh', '-c'],
  `mount -t tmpfs -o size=${megabytes}m tmpfs "$0" && exec "$@"`,
  disk,
];
function run(megabytes: number, ...command: string[]) {
  const [program, ...args] = [...onSmallDisk(megabytes), ...command];
  return spawnSync(program, args, { env: cleanEnvironment(), encoding: 'utf8' });
}

// Mounting takes root, and more rights than a container may have.
const testIfMountable = run(1, 'true').status === 0 ? test : test.skip;
afterEach(closeClients);

testIfMountable('a first start on a full disk gets one clear line, from serve and from doctor', () => {
  const line = `Cannot use the data folder ${dataDir}: the disk is full (20 MB is free, and the database needs 100 MB).`;
  const postil = (command: string) =>
    run(20, process.execPath, postilBin, command, '--port', '0', '--data-dir', dataDir);
  expect(postil('serve')).toMatchObject({ status: 1, stderr: `postil: ${line}\n` });
  expect(postil('doctor').stdout.match(/^PROBLEM.*/gm)).toEqual([`PROBLEM  ${line}`]);
});

testIfMountable(
  'a disk that fills confirms nothing, is named, and loses nothing once there is room',
  async () => {
    const server = await startServer({ dataDir, launcher: onSmallDisk(120) });
    try {
      const user = await server.register();
      const place = {
        url: server.url,
        layerId: await server.createGroup(user),
        sidecar: user.id,
        token: user.token,
      };
      const socket = await new SyncSocket(place).write(note('before')).confirmed();
      const device = await new Device(place).saved();

      const ballast = `/proc/${server.pid}/root${disk}/ballast`;
      expect(() => writeFileSync(ballast, Buffer.alloc(130e6))).toThrow('ENOSPC');
      expect(await socket.write(note('refused', randomBytes(100_000).toString('hex'))).flush()).toBe(1013);
      expect((await socket.closed).reason).toContain('disk is full');
      await eventually(() => expect(server.stderr).toMatch(/No space left on device.*Notes cannot be saved/));
      device.notes.set('meanwhile', randomBytes(100_000).toString('hex'));
      await eventually(() => expect(device.closeCodes).toContain(1013));

      rmSync(ballast);
      await device.saved();
      expect(Object.keys(await storedNotes(place)).sort()).toEqual(['before', 'meanwhile']);
    } finally {
      await server.stop();
    }
  },
);
