import type { OpenOptions } from '@postil/reader-frame';
import type { OpenArchive } from '../../data/archives/open-archive';
import { t } from '../../i18n';
import { speaking } from '../../i18n/translate';

/** Archives list ISO 639-3 codes, which screen readers do not know. One with several tells nothing of a page. */
function languageTag(codes: string): string | undefined {
  try {
    return Intl.getCanonicalLocales(codes)[0];
  } catch {
    return undefined;
  }
}

/** What the frame needs to know of languages: the archive's, and the app's for the few words that it adds. */
export const wording = (archive: OpenArchive): Pick<OpenOptions, 'language' | 'words'> => ({
  language: languageTag(archive.summary.language),
  words: {
    language: speaking.get().language.code,
    empty: t('This page is empty.'),
    cannotShow: t('This file cannot be shown here.'),
    download: t('Download'),
    goToFootnote: t('Go to the footnote'),
    close: t('Close'),
    pageNumber: t('Page {number}', { number: '{number}' }),
    pageNotHere: t('This page is not on this device yet. It shows when the server is back.'),
    damagedPage: t('This page is damaged, or too large to show.'),
  },
});
