import { readFileSync } from 'node:fs';
import Sequencer from '@jest/test-sequencer';

/** How much longer a line of a test takes than one of a unit test, by what the file starts. */
const WEIGHTS = [
  [/useStage|[bB]rowser|startHarness/, 30],
  [/support\/(server|services|programs)|useServer|useSchool|startCluster/, 10],
];

function guessDuration({ path }) {
  const source = readFileSync(path, 'utf8');
  return source.length * (WEIGHTS.find(([starts]) => starts.test(source))?.[1] ?? 1);
}

/** Long files first, so that no core idles at the end. Jest knows them from its last run, and in a new clone this guesses. */
export default class extends Sequencer {
  sort(tests) {
    const sorted = super.sort(tests);
    const untimed = new Map(
      sorted.filter(({ duration }) => duration === undefined).map((test) => [test, guessDuration(test)]),
    );
    return [
      ...[...untimed.keys()].sort((a, b) => untimed.get(b) - untimed.get(a)),
      ...sorted.filter((test) => !untimed.has(test)),
    ];
  }
}
