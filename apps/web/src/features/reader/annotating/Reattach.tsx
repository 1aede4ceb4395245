import type { Quote } from '@postil/anchoring';
import type { Target } from '@postil/annotations';
import type { Run } from '@postil/maths/text';
import type { Entry } from '@postil/sync-client';
import { type ReactNode, useCallback } from 'react';
import { finishPick } from '../../../data/notes/actions';
import { useProfile } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { useLoaded } from '../../../lib/use-loaded';
import { Button } from '../../../ui/Button';
import { Excerpt } from '../../notes';
import { type AnnotatedPage, targetOn } from '../use-annotated-page';

const SUGGESTIONS_SHOWN = 3;

const runsOf = ({ prefix, exact, suffix }: Quote): Run[] =>
  [prefix, exact, suffix].map((text, at) => ({ text, match: at === 1 }));

/** Offers places for an annotation whose passage is gone. Only its author's choice moves it. */
export function Reattach({
  entry,
  place,
  farEnd,
  page,
}: {
  entry: Entry;
  place: Target;
  /** It is the end that a link leads to. */
  farEnd: boolean;
  page: AnnotatedPage;
}): ReactNode {
  const profile = useProfile();
  const { view } = page.frame;
  const {
    exact = place.section?.text ?? place.section?.heading ?? '',
    prefix = '',
    suffix = '',
  } = place.quote ?? {};
  const { value: suggestions } = useLoaded(
    useCallback(() => view.suggest({ exact, prefix, suffix }), [view, exact, prefix, suffix]),
  );
  const pick = { purpose: 'reattach', entry, farEnd } as const;
  return (
    <div className="stack reattach">
      <p className="muted small">
        {t('This passage is not in this edition.')} {!!suggestions?.length && t('Is it one of these?')}
      </p>
      {suggestions?.slice(0, SUGGESTIONS_SHOWN).map((passage) => (
        <div key={`${passage.page} ${passage.position}`} className="stack suggestion">
          <p className="small muted" dir="auto">
            …<Excerpt runs={runsOf(passage.quote)} from={page.target} match="strong" />…
          </p>
          <div className="row">
            <Button
              onClick={() => {
                const markId = finishPick(profile, pick, targetOn(page, passage));
                view.scrollTo({ passage });
                page.setFocus({ markId });
              }}
            >
              {t('Attach here')}
            </Button>
            <Button look="quiet" onClick={() => view.scrollTo({ passage })}>
              {t('Show')}
            </Button>
          </div>
        </div>
      ))}
      <Button onClick={() => profile.pendingPick.set(pick)}>{t('Select the passage myself')}</Button>
    </div>
  );
}
