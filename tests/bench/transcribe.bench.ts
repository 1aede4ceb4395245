import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { distance } from 'fastest-levenshtein';
import decodeAudio from '../../libs/server/speech/src/decode-audio';
import { findPocketSphinx, pocketSphinx } from '../../libs/server/speech/src/pocket-sphinx';
import { inScratchFolder } from '../../libs/server/speech/src/programs';

// npm run bench -- transcribe [FOLDER]. The folder is `librivox` from Debian's pocketsphinx-testdata.

const LIBRIVOX = process.argv[2] ?? '/usr/share/pocketsphinx/test/data/librivox';
/** None of these was used to choose the level of the room tone. */
const SENTENCES = [
  'my brother walks to school every morning',
  'this paragraph explains how plants make food',
  'ask the librarian for another book about music',
  'the second example is easier than the first',
  'i think the answer is on the next page',
  'many people live near the coast',
  'write three sentences about your family',
  'the moon goes around the earth',
  'we need more time to finish the project',
  'compare this picture with the map',
];

function wordErrors(said: string[], heard: string[]) {
  const words = [...said, ...heard];
  const spell = (each: string[]) => String.fromCharCode(...each.map((word) => words.indexOf(word)));
  return distance(spell(said), spell(heard));
}

async function report(name: string, clips: [said: string, wav: Buffer][]) {
  let [words, errors] = [0, 0];
  for (const [said, wav] of clips) {
    const samples = await decodeAudio(wav);
    if (typeof samples === 'string') throw new Error(`A clip is ${samples}`);
    const heard = await pocketSphinx(findPocketSphinx()!, samples, new AbortController().signal);
    words += said.split(' ').length;
    errors += wordErrors(said.split(' '), heard.match(/\S+/g) ?? []);
  }
  console.log(`| ${name} | ${words} | ${errors} (${Math.round((100 * errors) / words)}%) |`);
}

const spoken = await inScratchFolder(async (folder) =>
  SENTENCES.map((said, at): [string, Buffer] => {
    const file = join(folder, 'said.wav');
    execFileSync('espeak-ng', ['-v', 'en-us', '-s', String(130 + 5 * at), '-w', file, said]);
    return [said, readFileSync(file)];
  }),
);
console.log('| Speech | Words | Errors |\n| --- | --- | --- |');
await report('espeak-ng', spoken);
if (existsSync(LIBRIVOX)) {
  const lines = readFileSync(join(LIBRIVOX, 'transcription'), 'utf8').matchAll(/<s> (.*?) +<\/s> \((.*)\)/g);
  await report(
    'A person',
    [...lines].map(([, said, name]) => [said, readFileSync(join(LIBRIVOX, `${name}.wav`))]),
  );
} else console.log(`A person's speech was skipped: there is no ${LIBRIVOX}.`);
