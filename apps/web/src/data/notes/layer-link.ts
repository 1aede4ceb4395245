import { useEffect, useLayoutEffect, useRef } from 'react';
import { navigate, useSearch } from 'wouter/use-browser-location';
import { type ReaderAddress, readerHref } from '../addresses/reader-address';
import { useProfile } from '../session/profile';
import { writeIn } from './layer-choices';

const PARAMETER = 'write-in';

/** A link that also sends new notes to a group. The choice is in the address, so that it holds in a new tab too. */
export const readInLayerHref = (layerId: string, place: ReaderAddress, parameters = {}): string =>
  readerHref(place, { [PARAMETER]: layerId, ...parameters });

/** Acts on such a link once. The choice leaves the address, or a reload or a copy of it would choose again. */
export function useLayerLinks(): void {
  const { workspace } = useProfile();
  const search = useSearch();
  const wanted = useRef<string>(undefined);

  useLayoutEffect(() => {
    // A new tab may not have heard of the layer yet.
    const choose = (): void => {
      const layer = workspace.layers.get(wanted.current ?? '');
      if (!layer) return;
      wanted.current = undefined;
      if (layer.canWrite(workspace.ownSidecar)) writeIn(workspace, layer);
    };
    wanted.current = new URLSearchParams(search).get(PARAMETER) ?? wanted.current;
    choose();
    return workspace.changes.subscribe(choose);
  }, [workspace, search]);

  useEffect(() => {
    const url = new URL(location.href);
    if (!url.searchParams.has(PARAMETER)) return;
    url.searchParams.delete(PARAMETER);
    navigate(url.href, { replace: true, state: history.state as unknown });
  }, [search]);
}
