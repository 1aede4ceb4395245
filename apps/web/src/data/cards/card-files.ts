import type { Card } from '@postil/annotations';
import { type AnkiOptions, exportAnki } from '@postil/sidecar-files/exports';
import { t } from '../../i18n';
import { saveFile } from '../../ui/save-file';
import { noteUrl } from '../addresses/reader-address';
import { workTitle } from '../archives/catalog';
import type { Profile } from '../session/profile';
import { sourceOf } from './card-actions';

export function saveForAnki(
  { workspace }: Profile,
  cards: Card[],
  noteTypes: AnkiOptions['noteTypes'],
): void {
  const text = exportAnki(cards, {
    noteTypes,
    deckOf: ({ place }) => workTitle(place.work),
    linkTo(card) {
      const { place, key } = sourceOf(workspace, card);
      return noteUrl(place, key);
    },
  });
  saveFile(`${t('Postil cards')}.txt`, new Blob([text], { type: 'text/plain' }));
}
