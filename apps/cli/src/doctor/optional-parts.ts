import type { Finding } from '@postil/server/platform';
import { findProgram, findPocketSphinx } from '@postil/server/speech';

interface OptionalPart {
  isInstalled(): Promise<boolean>;
  present: string;
  /** What happens without it, and how to get it. */
  absent: string;
}

const loads = (name: string): Promise<boolean> => import(name).then(Boolean, () => false);

const PARTS: OptionalPart[] = [
  {
    isInstalled: () => loads('@openzim/libzim'),
    present: "libzim is installed, so search uses each archive's own index.",
    absent:
      'Without libzim, search first has to index each archive. Install libzim-dev, pkg-config, g++ and make, then serve from a checkout of Postil, after "npm run build:libzim" there.',
  },
  {
    isInstalled: () => Promise.resolve(findProgram('espeak-ng') !== undefined),
    present: 'espeak-ng is installed, so devices without a voice can have articles read aloud.',
    absent: 'Without espeak-ng, only devices with a voice of their own can read aloud.',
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
    absent: "Without ffmpeg, the M4A and MP3 files of phones' recorders cannot be transcribed.",
  },
];

export const examineOptionalParts = (): Promise<Finding[]> =>
  Promise.all(
    PARTS.map(async (part): Promise<Finding> =>
      (await part.isInstalled())
        ? { state: 'ok', text: part.present }
        : { state: 'warning', text: part.absent },
    ),
  );
