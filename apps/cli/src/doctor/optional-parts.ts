import type { Finding } from '@postil/server/platform';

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
      'Without libzim, search first has to index each archive. Install libzim-dev, pkg-config, g++ and make, then run "npm run build:libzim".',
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
