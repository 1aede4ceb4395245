import { pageKey } from '@postil/anchoring';
import { type Annotation, placeIn, type Target } from '@postil/annotations';
import type { Placements } from '@postil/reader-frame';
import { useCallback, useEffect, useRef, useState } from 'react';
import { goTo, type ReaderAddress } from '../../../data/addresses/reader-address';
import type { OpenArchive } from '../../../data/archives/open-archive';
import { type PageNote, passageKey } from '../../../data/notes/page-notes';
import { useWorkspace } from '../../../data/session/profile';

interface NotePlaces {
  placeHere(annotation: Annotation): Target;
  /** Hears which passages the open page turned out to lack. */
  learn(notes: PageNote[], placements: Placements): void;
}

/** A note that was reattached in another edition goes back to its first place if this one lacks the new place. */
export function useNotePlaces(
  { summary: { id, flavour } }: OpenArchive,
  renamed: ReadonlyMap<string, string | null>,
  isHere: (place: Target) => boolean,
): NotePlaces {
  const [missed, setMissed] = useState<string[]>([]);
  const placeHere = useCallback(
    (annotation: Annotation) => {
      const [place, { target }] = [placeIn(annotation, id), annotation];
      if (place === target || place.archiveId === id) return place;
      const lacksPage = flavour !== 'pack' && renamed.get(place.path) === null;
      return lacksPage || (target.quote && isHere(target) && missed.includes(passageKey(place)))
        ? target
        : place;
    },
    [id, flavour, renamed, isHere, missed],
  );
  function learn(notes: PageNote[], placements: Placements): void {
    const fresh = notes
      .filter(
        ({ markId, place, entry }) =>
          place === entry.annotation.reattached && placements.get(markId) === null,
      )
      .map(({ place }) => passageKey(place))
      .filter((key) => !missed.includes(key));
    if (fresh.length > 0) setMissed([...missed, ...fresh]);
  }
  return { placeHere, learn };
}

/** A link to a note names the page that it was moved to. In the edition where it was made, it is on its first page. */
export function useMarkOnFirstPage({ summary }: OpenArchive, { path, mark }: Required<ReaderAddress>): void {
  const followed = useRef('');
  const first = useWorkspace(
    useCallback(
      ({ layers }) => {
        const [layerKey = '', sidecar = '', id = '', farEnd] = mark.split('/');
        const layer = layers.get(layerKey);
        const named = farEnd ? undefined : layer?.entry(sidecar, id)?.annotation;
        const note = named?.replyTo
          ? layer?.entry(named.replyTo.sidecar, named.replyTo.id)?.annotation
          : named;
        return note?.reattached && placeIn(note, summary.id) === note.target ? note.target.path : undefined;
      },
      [mark, summary.id],
    ),
  );
  useEffect(() => {
    if (first === undefined || followed.current === mark) return;
    followed.current = mark;
    if (pageKey(first) !== pageKey(path))
      goTo({ archive: summary.name, path: first, mark }, { replace: true });
  }, [first, mark, path, summary.name]);
}
