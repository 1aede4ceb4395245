import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** Each request takes a path at random. Any answer but a 200 is counted as wrong. */
const SCRIPT = `
local threads, requests = {}, {}
wrong = 0
function setup(thread) table.insert(threads, thread) end
function init(args)
  math.randomseed(tonumber(args[2]))
  for path in io.lines(args[1]) do
    requests[#requests + 1] = wrk.format("GET", path, { ["Accept-Encoding"] = "gzip" })
  end
end
function request() return requests[math.random(#requests)] end
function response(status, headers)
  if status ~= 200 then wrong = wrong + 1 end
end
function done(summary, latency)
  local errors = summary.errors
  io.write(string.format('\\n{"requests":%d,"bytes":%d,"microseconds":%d,"median":%d,"p99":%d,"wrong":%d}', summary.requests,
    summary.bytes, summary.duration, latency:percentile(50), latency:percentile(99),
    threads[1]:get("wrong") + errors.connect + errors.read + errors.write + errors.timeout))
end`;

const CONNECTIONS = 32;

export async function wrk(
  url: string,
  paths: string[],
  folder: string,
  { seconds, seed }: { seconds: number; seed: number },
) {
  const [script, list] = [join(folder, 'paths.lua'), join(folder, 'paths.txt')];
  writeFileSync(script, SCRIPT);
  writeFileSync(list, paths.join('\n'));
  const args = [
    '-t1',
    `-c${CONNECTIONS}`,
    `-d${seconds}s`,
    '--timeout',
    '10s',
    '-s',
    script,
    url,
    '--',
    list,
    String(seed),
  ];
  const { stdout } = await promisify(execFile)('wrk', args);
  const { requests, bytes, microseconds, median, p99, wrong } = JSON.parse(stdout.split('\n').at(-1)!);
  if (wrong > 0) throw new Error(`${wrong} of ${requests} requests to ${url} failed`);
  return {
    'Requests a second': (requests * 1e6) / microseconds,
    'Median, ms': median / 1000,
    'p99, ms': p99 / 1000,
    'Mean reply, kB': bytes / requests / 1000,
  };
}
