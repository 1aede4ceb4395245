import { type ReactNode, useId, useLayoutEffect, useRef } from 'react';
import { t } from '../../../i18n';
import { Button } from '../../../ui/Button';
import { type Box, neighbourEdge, trailEdge } from './map-edges';

const MOST_ON_A_SIDE = 7;

interface Side {
  /** Undefined while they are being looked for. */
  chips?: ReactNode[];
  onMore(): void;
}

interface PageMapProps {
  here: ReactNode;
  /** Oldest first. */
  trail: ReactNode[];
  incoming: Side;
  outgoing: Side;
}

/** The browser lays out the pages, so that any script and text size fits. The lines are drawn to match. */
function drawEdges(map: HTMLElement): void {
  const origin = map.getBoundingClientRect();
  const boxes = (selector: string): Box[] =>
    [...map.querySelectorAll(selector)]
      .filter((node) => node.clientWidth > 0)
      .map((node) => {
        const { left, right, top, bottom } = node.getBoundingClientRect();
        return {
          left: left - origin.left,
          right: right - origin.left,
          top: top - origin.top,
          bottom: bottom - origin.top,
        };
      });
  const [here] = boxes('.map-here');
  if (!here) return;
  const steps = [...boxes('.map-trail li'), here];
  const edges = {
    trail: steps.slice(1).map((next, index) => trailEdge(steps[index] as Box, next)),
    in: boxes('.map-in li').map((node) => neighbourEdge(node, here)),
    out: boxes('.map-out li').map((node) => neighbourEdge(node, here)),
  };
  for (const [kind, paths] of Object.entries(edges))
    map.querySelector(`[data-edges=${kind}]`)?.setAttribute('d', paths.join(''));
}

function MapSide({ title, className, side }: { title: string; className: string; side: Side }): ReactNode {
  const id = useId();
  const more = (side.chips?.length ?? 0) - MOST_ON_A_SIDE;
  return (
    <div className={`map-side ${className}`}>
      <h3 id={id}>{title}</h3>
      <ul aria-labelledby={id}>
        {side.chips?.slice(0, MOST_ON_A_SIDE).map((chip, index) => (
          <li key={index}>{chip}</li>
        ))}
      </ul>
      {!side.chips?.length && (
        <p className="muted small" role="status">
          {side.chips ? t('None found') : t('Searching…')}
        </p>
      )}
      {more > 0 && (
        <Button look="quiet" onClick={side.onMore}>
          {t('{count, plural, one {# more page} other {# more pages}}', { count: more })}
        </Button>
      )}
    </div>
  );
}

export function PageMap({ here, trail, incoming, outgoing }: PageMapProps): ReactNode {
  const ref = useRef<HTMLDivElement>(null);
  const trailId = useId();
  useLayoutEffect(() => {
    const map = ref.current as HTMLElement;
    const observer = new ResizeObserver(() => drawEdges(map));
    for (const box of [map, ...map.querySelectorAll('li')]) observer.observe(box);
    return () => observer.disconnect();
  });
  return (
    <div ref={ref} className="page-map">
      <svg className="map-edges" aria-hidden>
        <path data-edges="in" />
        <path data-edges="out" />
        <path data-edges="trail" />
      </svg>
      {trail.length > 0 && (
        <div className="map-trail">
          <h3 id={trailId}>{t('Your recent pages')}</h3>
          <ol aria-labelledby={trailId}>
            {trail.map((chip, index) => (
              <li key={index}>{chip}</li>
            ))}
          </ol>
        </div>
      )}
      <p className="map-here" aria-current="page">
        {here}
      </p>
      <MapSide title={t('Lead here')} className="map-in" side={incoming} />
      <MapSide title={t('Linked from here')} className="map-out" side={outgoing} />
    </div>
  );
}
