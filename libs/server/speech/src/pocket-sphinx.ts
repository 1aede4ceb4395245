import { readFile, realpath, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { findProgram, inScratchFolder, runProgram } from './programs';
import { withRoomTone } from './room-tone';
import { SAMPLE_RATE, SpeechError } from './samples';

/** Its streaming twin has to guess the level of a voice at the start, and gets most of a short note wrong. */
export const findPocketSphinx = (): string | undefined => findProgram('pocketsphinx_batch');

const SECOND_BYTES = 2 * SAMPLE_RATE;
const WINDOW_BYTES = SECOND_BYTES / 5;

/** Cuts a recording at the quietest moment of every 15 to 30 seconds, as the decoder's memory grows with an utterance. */
export function utterancesOf(samples: Uint8Array): Uint8Array[] {
  const view = new DataView(samples.buffer, samples.byteOffset, samples.length);
  const loudness = (from: number): number => {
    let sum = 0;
    for (let at = from; at < from + WINDOW_BYTES; at += 16) sum += Math.abs(view.getInt16(at, true));
    return sum;
  };
  const utterances: Uint8Array[] = [];
  let start = 0;
  while (samples.length - start > 30 * SECOND_BYTES) {
    const windows = Array.from({ length: 70 }, (_, at) => start + 15 * SECOND_BYTES + at * WINDOW_BYTES);
    const levels = windows.map(loudness);
    const cut = windows[levels.indexOf(Math.min(...levels))]! + WINDOW_BYTES / 2;
    utterances.push(samples.subarray(start, cut));
    start = cut;
  }
  return [...utterances, samples.subarray(start)];
}

export function pocketSphinx(program: string, samples: Uint8Array, signal: AbortSignal): Promise<string> {
  return inScratchFolder(async (folder) => {
    const utterances = utterancesOf(samples);
    const [list, heard] = [join(folder, 'list'), join(folder, 'heard')];
    await Promise.all(
      utterances.map((bytes, at) => writeFile(join(folder, `${at}.raw`), withRoomTone(bytes))),
    );
    await writeFile(list, `${[...utterances.keys()].join('\n')}\n`);
    const model = join(await realpath(program), '../../share/pocketsphinx/model/en-us');
    const flags = {
      ...{
        hmm: join(model, 'en-us'),
        lm: join(model, 'en-us.lm.bin'),
        dict: join(model, 'cmudict-en-us.dict'),
      },
      ...{ adcin: 'yes', cepdir: folder, cepext: '.raw', ctl: list, hyp: heard, logfn: join(folder, 'log') },
    };
    await runProgram(
      program,
      Object.entries(flags).flatMap(([name, value]) => [`-${name}`, value]),
      signal,
    ).catch(() => {
      throw new SpeechError('PocketSphinx could not run. Is the package pocketsphinx-en-us installed?');
    });
    // Each line ends with the utterance's name and score.
    return (await readFile(heard, 'utf8')).replace(/\(\d+ -?\d+\)$/gm, '');
  });
}
