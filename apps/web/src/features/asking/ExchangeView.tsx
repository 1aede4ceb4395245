import type { Target } from '@postil/annotations';
import { pathForNote } from '@postil/documents/core';
import {
  type Answerer,
  type Citation,
  narrowedToFocus,
  quotedOf,
  withoutFootnoteMarks,
  withoutReferences,
} from '@postil/retrieval';
import { UnreachableError } from '@postil/sync-client';
import { BookmarkPlus, Cloud, type LucideIcon, Server, Smartphone } from 'lucide-react';
import type { ReactNode } from 'react';
import { goTo, useReaderAddress } from '../../data/addresses/reader-address';
import type { OpenArchive } from '../../data/archives/open-archive';
import { addAnnotation } from '../../data/notes/actions';
import { layerName } from '../../data/notes/entries';
import { lastColor, useWritingLayer } from '../../data/notes/layer-choices';
import { offerUndo } from '../../data/notes/undo';
import { useProfile } from '../../data/session/profile';
import { msg, t, translateMessage } from '../../i18n';
import { formatNumber } from '../../i18n/format';
import { Button, IconButton } from '../../ui/Button';
import { Notice } from '../../ui/Notice';
import { toast } from '../../ui/notify';
import { messageOf } from '../../ui/use-task';
import { Excerpt, Quotation } from '../notes';
import { AnswerText } from './AnswerText';
import type { Exchange } from './conversation';

const sourceOf = ({ title, page, section }: Citation): string =>
  [title, page && t('Page {page}', { page }), section].filter(Boolean).join(' · ');

const PLACES: Record<Answerer['location'], [LucideIcon, string]> = {
  device: [Smartphone, msg('On this device')],
  server: [Server, msg('On the school’s server')],
  cloud: [Cloud, msg('In the cloud')],
};
const ENGINES = {
  'llama.cpp': 'llama.cpp',
  'llama.cpp-wasm': 'WebAssembly',
  'openai-compatible': 'OpenAI API',
  openrouter: 'OpenRouter',
};

interface ExchangeProps {
  exchange: Exchange;
  archive: OpenArchive;
  onSpotlight(passage: Target): void;
  onRetry(): void;
  onWiden(): void;
}

export function ExchangeView({ exchange, archive, onSpotlight, onRetry, onWiden }: ExchangeProps): ReactNode {
  const { asked, state, engine, answer = '', citations = [], notice, error } = exchange;
  const profile = useProfile();
  const { path: openPath } = useReaderAddress();
  const { work, id: archiveId, name } = archive.summary;
  const layer = useWritingLayer(work);
  const isQuotations = engine === 'quotations';

  function targetOf(citation: Citation): Target {
    const { title, page, exact, prefix, suffix, position } = citation;
    const path = pathForNote(citation);
    return {
      work,
      archiveId,
      path,
      title,
      ...(page && { page }),
      position,
      quote: { exact, prefix, suffix },
    };
  }
  function open(citation: Citation): void {
    // Above a phone's sheet there is room for a few lines, which should be those that were quoted.
    onSpotlight(targetOf(matchMedia('(max-width: 799px)').matches ? narrowedToFocus(citation) : citation));
    if (citation.path !== openPath) goTo({ archive: name, path: citation.path });
  }
  function save(citation: Citation): void {
    // Whoever reads the note later should know that a model wrote it.
    const byModel = [
      withoutReferences(answer),
      `*${t('Answer by {model}', { model: exchange.model ?? '' })}*`,
    ];
    const note = [`**${asked.question}**`, ...(isQuotations || !answer ? [] : byModel)].join('\n\n');
    const isSaved = [...layer.entries.values()].some(
      ({ sidecar, annotation: { deleted, target, note: saved } }) =>
        sidecar === profile.workspace.ownSidecar &&
        !deleted &&
        saved === note &&
        target.path === pathForNote(citation) &&
        target.quote?.exact === citation.exact,
    );
    const done = t('Saved in {layer}', { layer: layerName(layer) });
    if (isSaved) return toast(done);
    addAnnotation(profile, layer, {
      kind: 'highlight',
      target: targetOf(citation),
      color: lastColor.get(),
      note,
    });
    offerUndo(profile, done);
  }

  return (
    <section className="exchange">
      <h3 dir="auto">{asked.question}</h3>
      {engine && <Byline {...(exchange as Answerer)} />}
      {state === 'answering' && !answer && (
        <div role="status" className="stack">
          <div className="loading-bar" />
          <p className="muted small">
            {citations.length > 0 ? t('Waiting for the model') : t('Finding passages')}…
          </p>
        </div>
      )}
      {!isQuotations && answer && (
        <AnswerText text={answer} onOpen={(index) => citations[index] && open(citations[index])} />
      )}
      <Notice>{notice && translateMessage(notice)}</Notice>
      {exchange.isCutShort && (
        <p className="muted small">{t('The model reached its limit, so the answer is not complete.')}</p>
      )}
      {state === 'stopped' && <p className="muted small">{t('Stopped.')}</p>}
      {state === 'failed' && (
        <Notice warning action={<Button onClick={onRetry}>{t('Try again')}</Button>}>
          {error instanceof UnreachableError
            ? t('The server cannot be reached, and this is not on the device.')
            : messageOf(error)}
        </Notice>
      )}
      {state === 'done' && citations.length === 0 && (
        <Notice action={asked.path && <Button onClick={onWiden}>{t('Ask the whole archive')}</Button>}>
          {asked.path
            ? t('Nothing in this article matches.')
            : t('Nothing in the archive matches. Try other words.')}
        </Notice>
      )}
      {citations.length > 0 && (
        <ol className="citations" aria-label={t('Passages')}>
          {(isQuotations ? quotedOf(asked, citations) : citations).map((citation, index) => (
            <li key={index}>
              <button
                type="button"
                className="citation"
                data-brief={!isQuotations || undefined}
                onClick={() => open(citation)}
              >
                <span className="citation-source">
                  <span className="cite">{formatNumber(index + 1)}</span>
                  <bdi className="one-line">
                    <Excerpt
                      runs={[{ text: sourceOf(citation), match: false }]}
                      from={targetOf(citation)}
                      match="mark"
                    />
                  </bdi>
                </span>
                <q dir="auto">
                  <Quotation
                    place={targetOf(narrowedToFocus(citation))}
                    plain={withoutFootnoteMarks(citation.focus)}
                  />
                </q>
              </button>
              <IconButton
                icon={BookmarkPlus}
                label={t('Save as a note')}
                disabled={state === 'answering'}
                onClick={() => save(citation)}
              />
            </li>
          ))}
        </ol>
      )}
    </section>
  );
}

function Byline({ engine, location, model }: Answerer): ReactNode {
  const [Icon, place] = PLACES[location];
  return (
    <p className="row answer-byline">
      <span className={location === 'cloud' ? 'badge warning' : 'badge'}>
        <Icon size={13} aria-hidden />
        {t(place)}
      </span>
      <bdi className="muted small">
        {engine === 'quotations' ? t('Quotations, with no model') : `${model} · ${ENGINES[engine]}`}
      </bdi>
    </p>
  );
}
