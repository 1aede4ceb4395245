import type { LayerReplica } from '@postil/sync-client';
import type { ReactNode } from 'react';
import { layerName } from '../../../data/notes/entries';
import { useProfile } from '../../../data/session/profile';
import { rich } from '../../../i18n';

export const writingIn = (layer: LayerReplica): ReactNode =>
  rich('<muted>Writing in</muted> {layer}', {
    muted: (text) => <span className="muted">{text}</span>,
    layer: <bdi className={layer.isPrivate ? undefined : 'other-person'}>{layerName(layer)}</bdi>,
  });

/** Says where a new note will go, beside whatever makes one. A guest has only private notes. */
export function WritingIn({ layer, id }: { layer: LayerReplica; id?: string }): ReactNode {
  if (!useProfile().account) return null;
  return (
    <p id={id} className="writing-in small one-line">
      {writingIn(layer)}
    </p>
  );
}
