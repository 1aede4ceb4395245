import type { ArchiveSummary } from '@postil/api-schema';
import { type ReactNode, useCallback } from 'react';
import { Link } from 'wouter';
import { readerHref } from '../../data/addresses/reader-address';
import {
  editionsOf,
  inOpeningOrder,
  isOnDevice,
  offered,
  openArchive,
  useEditions,
} from '../../data/archives/catalog';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { useLoaded } from '../../lib/use-loaded';

interface OtherEditionProps {
  /** The edition that lacks the page, or is out of reach. */
  besides: ArchiveSummary;
  path: string;
  mark?: string;
  /** The UUID of the edition in which the note was made. */
  madeIn?: string;
  /** The link stands on a screen that shows nothing else, and takes its place in the history. */
  isInstead?: boolean;
}

/** Leads to the same page in another edition, if one has it. With no server, that is one whose page is on the device. */
export function OtherEdition({ besides, path, mark, madeIn, isInstead }: OtherEditionProps): ReactNode {
  const profile = useProfile();
  useEditions();
  const others = offered(editionsOf(besides.work)).filter(({ name }) => name !== besides.name);
  const original = others.find(({ id }) => id === madeIn);
  // As text, so that the same editions start no new look-up.
  const names = JSON.stringify((original ? [original] : others.sort(inOpeningOrder)).map(({ name }) => name));
  const { value: found } = useLoaded(
    useCallback(async () => {
      const has = async (name: string): Promise<boolean> =>
        (await (await openArchive(name, profile))?.findPage(path)) !== undefined;
      // For a note, a page that is here has merely lost the passage, which only its own edition is sure to have.
      if (!isInstead && !original && (await has(besides.name))) return undefined;
      for (const name of JSON.parse(names) as string[]) if (await has(name).catch(() => false)) return name;
      return undefined;
      // eslint-disable-next-line react-hooks/exhaustive-deps -- `names` stands for `original`
    }, [profile, names, besides.name, path, isInstead]),
  );
  const edition = others.find(({ name }) => name === found);
  if (!edition) return null;
  return (
    <Link
      href={readerHref({ archive: edition.name, path, mark })}
      className={isInstead ? 'button primary' : 'button quiet'}
      replace={isInstead}
    >
      {isOnDevice(edition.name)
        ? t('Open the copy on this device')
        : t('Open in the edition of {date}', { date: edition.date || edition.name })}
    </Link>
  );
}
