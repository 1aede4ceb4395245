import { setTimeout as pause } from 'node:timers/promises';
import { basename, dirname } from 'node:path';
import { startRangeServer } from '../../support/range-server';
import { PASSWORD, type TestServer } from '../../support/server';
import { eventually } from '../../support/wait';
import { Classrooms } from '../sync/classrooms';
import { makeAuthors } from '../sync/highlights';
import { postilWith } from '../sync/postil';

const SCHOOL = { layers: 10, members: 30 };
const HIGHLIGHTS_PER_SECOND = 300;
const SECONDS = 6;
/** A line of 16 Mbit/s. Over loopback the download would otherwise end before the measurement did. */
const DOWNLOAD_BYTES_PER_SECOND = 2e6;
/** Enough to outlast the measurement. A plan reads all that will fit first, which for the whole archive takes minutes. */
const PACK_BUDGET = '10MB';

async function latency(rooms: Classrooms, seconds: number) {
  rooms.forgetLatencies();
  const began = performance.now();
  for (let sent = 0; sent < HIGHLIGHTS_PER_SECOND * seconds; await pause(1)) {
    const dueAt = () => began + (sent * 1000) / HIGHLIGHTS_PER_SECOND;
    for (; dueAt() <= performance.now(); sent++) rooms.sendNext(sent % rooms.authors.length, dueAt());
  }
  await rooms.allDelivered();
  return [rooms.latencyMs(0.5), rooms.latencyMs(0.99)];
}

/** Starts the three jobs, and returns a check that throws unless each is at work. */
async function startJobs(server: TestServer, name: string, url: string) {
  const admin = await server.login('admin');
  const call = (method: string, path: string, body?: object) =>
    server.call(method, `/api/${path}`, admin, body);
  const pack = await call('POST', 'zim/download-filtered', {
    source: name,
    budget: PACK_BUDGET,
    everything: true,
  });
  await call('PUT', `search/indexes/${name}`);
  await call('PATCH', 'admin/mirror', { bytesPerSecond: DOWNLOAD_BYTES_PER_SECOND });
  const [download] = (await call('POST', 'admin/downloads', { items: [{ source: url }] })).queued;
  return async () => {
    const [packing, fetching, [indexing]] = await Promise.all([
      call('GET', `zim/packs/${pack.id}`),
      call('GET', `admin/downloads/${download.id}`),
      call('GET', 'search/indexes'),
    ]);
    const states = [packing.state, fetching.state, indexing.state];
    if (states.join() !== 'running,running,building' || !indexing.progress)
      throw new Error(`The pack, download and index are ${states.join(', ')}; indexed: ${indexing.progress}`);
  };
}

/** Send to delivery for ten classes on one process, idle and then with a download, a pack and an index job. */
export async function busySync(large: string, toDownload: string) {
  const publisher = await startRangeServer(dirname(toDownload));
  const contender = await postilWith({
    args: [large],
    env: { POSTIL_ADMIN_PASSWORD: PASSWORD },
  })(SCHOOL);
  try {
    const rooms = await Classrooms.open(contender, makeAuthors(SCHOOL.layers, SCHOOL.members, 3 * SECONDS));
    await latency(rooms, 2);
    const idle = await latency(rooms, SECONDS);
    const stillWorking = await startJobs(
      contender.server,
      basename(large, '.zim'),
      publisher.url(basename(toDownload)),
    );
    await eventually(stillWorking, 20_000);
    const busy = await latency(rooms, SECONDS);
    const lasted = await stillWorking().then(
      () => 1,
      (error) => (console.error(error.message), 0),
    );
    rooms.close();
    return {
      'All three jobs lasted (1 or 0)': lasted,
      'Idle, median, ms': idle[0],
      'Idle, p99, ms': idle[1],
      'Busy, median, ms': busy[0],
      'Busy, p99, ms': busy[1],
    };
  } finally {
    await Promise.all([contender.stop(), publisher.close()]);
  }
}
