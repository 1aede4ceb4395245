import { addOnAdvice, hasAddOn, ModelStore } from '@postil/models/node';
import type { Finding } from '@postil/server/platform';
import { findProgram, findPocketSphinx } from '@postil/server/speech';

interface OptionalPart {
  isInstalled(store: ModelStore): Promise<boolean>;
  present: string;
  /** What happens without it, and how to get it. */
  absent: string;
}

const loads = (name: string): Promise<boolean> => import(name).then(Boolean, () => false);

const PARTS: OptionalPart[] = [
  {
    isInstalled: () => loads('@openzim/libzim'),
    present: 'libzim is installed, so a pack can hold a search index for Kiwix.',
    absent:
      'Without libzim, a pack cannot hold a search index for Kiwix. Postil itself needs none. For one, install libzim-dev, pkg-config, g++ and make, then serve from a checkout of Postil, after "npm run build:libzim" there.',
  },
  {
    isInstalled: () => Promise.resolve(findProgram('espeak-ng') !== undefined),
    present: 'espeak-ng is installed, so devices without a voice can have articles read aloud.',
    absent:
      'Without espeak-ng, only devices with a voice of their own can read aloud. Install the package espeak-ng, as with "apt install espeak-ng".',
  },
  {
    isInstalled: () => Promise.resolve(findPocketSphinx() !== undefined),
    present: 'PocketSphinx is installed, so English voice notes can be transcribed.',
    absent:
      'Voice notes are transcribed only with pocketsphinx and pocketsphinx-en-us, or with a Whisper model; see "postil models".',
  },
  {
    isInstalled: () => Promise.resolve(findProgram('ffmpeg') !== undefined),
    present: 'ffmpeg is installed, so voice notes in any common format can be transcribed.',
    absent: `Without ffmpeg, the M4A and MP3 files of phones' recorders cannot be transcribed. Install the package ffmpeg, as with "apt install ffmpeg".`,
  },
  {
    isInstalled: ({ enginesFolder }) => Promise.resolve(hasAddOn(enginesFolder, 'whisper')),
    present:
      'The Whisper engine is installed, so a speech model can transcribe many languages; see "postil models".',
    absent: `Without the Whisper engine, no speech model can run. ${addOnAdvice('whisper')}`,
  },
  {
    isInstalled: ({ enginesFolder }) => Promise.resolve(hasAddOn(enginesFolder, 'llama')),
    present: 'The llama engine is installed, so a language model can write answers; see "postil models".',
    absent: `Without the llama engine, no language model can run on this machine. ${addOnAdvice('llama')}`,
  },
];

export const examineOptionalParts = (dataDir: string): Promise<Finding[]> =>
  Promise.all(
    PARTS.map(async (part): Promise<Finding> =>
      (await part.isInstalled(new ModelStore(dataDir)))
        ? { state: 'ok', text: part.present }
        : { state: 'warning', text: part.absent },
    ),
  );
