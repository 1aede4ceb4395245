import { placeOf } from '@postil/annotations';
import type { Entry } from '@postil/sync-client';
import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { hrefOfPlace } from '../data/addresses/place-address';
import { acknowledgeReturn } from '../data/notes/actions';
import { layerName, pageName } from '../data/notes/entries';
import { useWorkspace, type WorkspaceView } from '../data/session/profile';
import { t } from '../i18n';
import { IconButton } from '../ui/Button';
import { Notice } from '../ui/Notice';

const cameBack = ({ layers }: WorkspaceView): Entry[] =>
  [...layers.values()]
    .flatMap(({ record, entries }) => (record.cameBack ?? []).flatMap((key) => entries.get(key) ?? []))
    .filter(({ annotation }) => !annotation.deleted);

/** Stays until it is seen, as notes come back in the course of a sync, when nobody may be looking. */
export function CameBackNotice(): ReactNode {
  const entries = useWorkspace(cameBack);
  const [first] = entries;
  if (!first) return null;
  const place = placeOf(first.annotation);
  const actions = (
    <>
      <Link className="button" href={hrefOfPlace(place, first.key)} onClick={() => acknowledgeReturn(first)}>
        {t('Show')}
      </Link>
      <IconButton icon={X} label={t('Dismiss')} onClick={() => entries.forEach(acknowledgeReturn)} />
    </>
  );
  return (
    <Notice action={actions}>
      {t(
        'A note on {title} was deleted, closed or overwritten while words were being added. The words are kept in {layer}.',
        {
          title: pageName(place),
          layer: layerName(first.layer),
        },
      )}
    </Notice>
  );
}
