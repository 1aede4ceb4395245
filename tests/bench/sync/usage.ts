import { readdirSync, readFileSync } from 'node:fs';
import type { Contender } from './contender';

/** Linux counts CPU time in hundredths of a second. */
export const TICK_SECONDS = 0.01;

function read(pid: number | string, file: string) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

export const statOf = (pid: number | string) => read(pid, 'stat').split(') ').at(-1)!.split(' ').map(Number);
const withChildren = (pid: number) => [
  pid,
  ...readdirSync('/proc').filter((entry) => /^\d+$/.test(entry) && statOf(entry)[1] === pid),
];
const sum = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0);

/** User and system time of a process, its threads, and its children, living or dead. */
export const cpuSecondsOf = (pid: number) =>
  sum(withChildren(pid).flatMap((id) => statOf(id).slice(11, 15))) * TICK_SECONDS;

const megabytes = (text: string, field: string) =>
  (Number(new RegExp(`^${field}:\\s+(\\d+)`, 'm').exec(text)?.[1] ?? 0) * 1024) / 1e6;

export const cpuSeconds = ({ pid, databasePid }: Contender) => ({
  server: cpuSecondsOf(pid),
  database: cpuSecondsOf(databasePid),
});

/** The part of the server's that its process for the index of notes has used. */
export const indexCpuSeconds = ({ pid }: Contender) =>
  sum(
    withChildren(pid).map((id) =>
      read(id, 'cmdline').includes('projection-tasks') ? cpuSecondsOf(Number(id)) : 0,
    ),
  );

/** The server's resident set, and the database's proportional set, which counts its shared buffers once. */
export const memoryMegabytes = ({ pid, databasePid }: Contender) => ({
  server: megabytes(read(pid, 'status'), 'VmRSS'),
  database: sum(withChildren(databasePid).map((id) => megabytes(read(id, 'smaps_rollup'), 'Pss'))),
});

/** The least that the server ever holds. Growth from its size at start would be flattered by start-up's garbage. */
export function watchLeastMemory({ pid }: Contender) {
  const resident = () => megabytes(read(pid, 'status'), 'VmRSS');
  let least = resident();
  const timer = setInterval(() => (least = Math.min(least, resident() || least)), 250).unref();
  return () => {
    clearInterval(timer);
    return least;
  };
}

/** Seconds that all processors together have spent working. */
export function machineBusySeconds() {
  const [user, nice, system, , , irq, softirq] = readFileSync('/proc/stat', 'utf8')
    .split(/\s+/)
    .slice(1)
    .map(Number);
  return (user + nice + system + irq + softirq) * TICK_SECONDS;
}

export const ownCpuSeconds = () => sum(Object.values(process.cpuUsage())) / 1e6;

/** pg_ctl leaves the embedded PostgreSQL with no parent. The server's child that watches over it names it. */
export const databaseWatchedBy = (pid: number) =>
  (/read _; kill -INT (\d+)/.exec(read(pid, 'cmdline'))?.slice(1) ?? []).map(Number);

const descendantsOf = (pid: number): number[] => [
  pid,
  ...databaseWatchedBy(pid).flatMap(descendantsOf),
  ...(read(pid, `task/${pid}/children`).match(/\d+/g) ?? []).map(Number).flatMap(descendantsOf),
];

/** A private mapping of a file, such as a program's code: its offset and path, then its sizes. */
const MAPPED_FILE = /^\S+ ...p (\S+) \S+ \d+ +(\/.*)\n((?:[A-Z].*\n)+)/gm;

/**
 * What a process and all that it started hold in memory, with each page counted once: their own and their shared
 * memory, and the resident code of their programs and libraries. That is their proportional set on a machine where
 * nothing else runs, which it would not be here, where the benchmark's own Node would take a share of the code.
 * The kernel's cache of other files is left out, since it gives way.
 */
export function treeMegabytes(pid: number) {
  const code = new Map<string, number>();
  let data = 0;
  for (const id of descendantsOf(pid)) {
    const totals = read(id, 'smaps_rollup');
    data += megabytes(totals, 'Pss_Anon') + megabytes(totals, 'Pss_Shmem');
    for (const [, offset, file, sizes] of read(id, 'smaps').matchAll(MAPPED_FILE)) {
      const resident = megabytes(sizes, 'Rss') - megabytes(sizes, 'Anonymous');
      code.set(`${file} ${offset}`, Math.max(resident, code.get(`${file} ${offset}`) ?? 0));
    }
  }
  return data + sum([...code.values()]);
}
