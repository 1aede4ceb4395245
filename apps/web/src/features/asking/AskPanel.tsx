import './asking.css';
import { type ChatRequest, MAX_QUESTION_LENGTH, MAX_SELECTION_LENGTH } from '@postil/api-schema';
import type { Question } from '@postil/retrieval';
import {
  Cloud,
  Eraser,
  MessageCircleQuestion,
  SendHorizontal,
  SlidersHorizontal,
  Square,
  X,
} from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { Link } from 'wouter';
import { useDraft } from '../../data/session/drafts';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { savedStore } from '../../lib/saved-store';
import { useStore } from '../../lib/store';
import { Button, IconButton } from '../../ui/Button';
import { EmptyState } from '../../ui/EmptyState';
import { Quotation } from '../notes';
import type { AskPanelProps } from '../reader';
import { answerLocally, type Choice, fromServer, isServed, prefersServer, usableModels } from './answers';
import { CloudDialog } from './CloudDialog';
import { conversationOf } from './conversation';
import { ExchangeView } from './ExchangeView';
import { useSpokenAnswer } from './spoken-answer';
import { useInferenceStatus } from './use-inference-status';

/** In the margin's place on a desktop, and a sheet on a phone. */
export function AskPanel({
  archive,
  page,
  selection,
  onClearSelection,
  onSpotlight,
  onClose,
}: AskPanelProps): ReactNode {
  const profile = useProfile();
  const conversation = conversationOf(profile, archive.summary.name);
  const exchanges = useStore(conversation.exchanges);
  const status = useInferenceStatus().value ?? undefined;
  const choices = savedStore<Choice>(`answer-with:${profile.workspace.ownSidecar}`, 'auto');
  const saved = useStore(choices);
  const [wholeArchive, setWholeArchive] = useState(false);
  const [typed, setTyped] = useDraft(`question/${archive.summary.work}`);
  const [forCloud, setForCloud] = useState<ChatRequest>();
  const input = useRef<HTMLTextAreaElement>(null);
  const log = useRef<HTMLDivElement>(null);

  const models = [
    ...(isServed(archive) ? (status?.models ?? []) : []).map(({ id, title }) => [
      `server:${id}`,
      t('{model}, on the server', { model: title }),
    ]),
    ...usableModels().map(({ id, title }) => [
      `device:${id}`,
      t('{model}, on this device', { model: title }),
    ]),
  ];
  const choice = saved === 'quotations' || models.some(([id]) => id === saved) ? saved : 'auto';
  const isAnswering = exchanges.at(-1)?.state === 'answering';
  const mayUseCloud = status?.cloud.allowed && status.cloud.optedIn && isServed(archive);

  const path = selection?.path ?? (wholeArchive ? undefined : page?.target.path);
  const zimId = prefersServer({ archive, status, choice }) ? archive.summary.name : undefined;
  const isTyping = typed !== '';
  useEffect(() => {
    // The server gets ready while the question is typed.
    if (zimId && isTyping) profile.api.send('POST', 'api/inference/prepare', { zimId, path }).catch(() => {});
  }, [profile, zimId, path, isTyping]);
  useSpokenAnswer(exchanges.at(-1));
  useEffect(() => input.current?.focus(), [selection]);
  useEffect(() => {
    const list = log.current;
    const last = list?.lastElementChild as HTMLElement | null;
    list?.scrollTo({ top: last?.offsetTop });
  }, [exchanges.length, isAnswering]);
  useEffect(
    () => () => {
      conversation.stop();
      onSpotlight(undefined);
    },
    [conversation, onSpotlight],
  );

  const questionOf = (question: string): Question => ({
    question: question.trim(),
    path,
    passage: selection?.quote?.exact.slice(0, MAX_SELECTION_LENGTH).replace(/\p{Surrogate}/u, ''),
    history: conversation.history,
  });
  function ask(asked: Question): void {
    const asker = { profile, archive, status, choice, openPath: page?.target.path };
    void conversation.ask(asked, (signal) => answerLocally(asker, asked, signal));
  }
  function send(question: string): void {
    if (!question.trim()) return;
    ask(questionOf(question));
    if (question === typed) setTyped('');
  }
  function widen(asked: Question): void {
    setWholeArchive(true);
    onClearSelection();
    ask({ ...asked, path: undefined });
  }

  const starters = selection
    ? [t('Explain this passage')]
    : page && !wholeArchive
      ? [t('Summarise this article'), ...(page.hasSections ? [t('Summarise section 1')] : [])]
      : [];
  return (
    <aside className="ask-panel" aria-label={t('Ask')}>
      <div className="row panel-heading">
        <h2 className="grow">{t('Ask')}</h2>
        {exchanges.length > 0 && (
          <IconButton
            icon={Eraser}
            label={t('Clear the conversation')}
            onClick={() => conversation.clear()}
          />
        )}
        <Link
          href="/models"
          className="button quiet"
          aria-label={t('Models and privacy')}
          title={t('Models and privacy')}
        >
          <SlidersHorizontal size={18} aria-hidden />
        </Link>
        <IconButton icon={X} label={t('Close the conversation')} onClick={onClose} />
      </div>
      <div ref={log} className="ask-log" role="group" aria-label={t('Conversation')} tabIndex={0}>
        {exchanges.length === 0 && (
          <EmptyState
            icon={MessageCircleQuestion}
            title={t('Ask the archive')}
            action={starters.map((starter) => (
              <Button key={starter} onClick={() => send(starter)}>
                {starter}
              </Button>
            ))}
          >
            {t('Every answer shows the passages that it is based on.')}
          </EmptyState>
        )}
        {exchanges.map((exchange) => (
          <ExchangeView
            key={exchange.id}
            {...{ exchange, archive, onSpotlight }}
            onRetry={() => ask(exchange.asked)}
            onWiden={() => widen(exchange.asked)}
          />
        ))}
      </div>
      <form
        className="ask-form"
        onSubmit={(event) => {
          event.preventDefault();
          send(typed);
        }}
      >
        {selection && (
          <div className="ask-selection">
            <q className="one-line" dir="auto">
              <Quotation place={selection} />
            </q>
            <IconButton icon={X} label={t('Stop asking about this passage')} onClick={onClearSelection} />
          </div>
        )}
        <div className="ask-options">
          {!selection && (
            <select
              className="input"
              aria-label={t('Ask about')}
              value={wholeArchive || !page ? 'archive' : 'article'}
              onChange={({ target }) => setWholeArchive(target.value === 'archive')}
            >
              <option value="article" disabled={!page}>
                {t('This article')}
              </option>
              <option value="archive">{t('The whole archive')}</option>
            </select>
          )}
          {models.length > 0 && (
            <select
              className="input"
              aria-label={t('Answer with')}
              value={choice}
              onChange={({ target }) => choices.set(target.value as Choice)}
            >
              <option value="auto">{t('Best model')}</option>
              {models.map(([id, label]) => (
                <option key={id} value={id}>
                  {label}
                </option>
              ))}
              <option value="quotations">{t('Quotations only')}</option>
            </select>
          )}
        </div>
        <div className="ask-line">
          <textarea
            ref={input}
            className="input"
            dir="auto"
            rows={1}
            maxLength={MAX_QUESTION_LENGTH}
            enterKeyHint="send"
            aria-label={t('Your question')}
            placeholder={t('Your question')}
            value={typed}
            onChange={({ target }) => setTyped(target.value)}
            onKeyDown={(event) => {
              if (event.key === 'Escape') onClose();
              if (event.key !== 'Enter' || event.shiftKey || event.nativeEvent.isComposing) return;
              event.preventDefault();
              send(typed);
            }}
          />
          {mayUseCloud && (
            <IconButton
              icon={Cloud}
              label={t('Ask the cloud…')}
              disabled={!typed.trim()}
              onClick={() =>
                setForCloud({ ...questionOf(typed), zimId: archive.summary.name, route: 'cloud' })
              }
            />
          )}
          {isAnswering ? (
            <IconButton icon={Square} label={t('Stop')} onClick={() => conversation.stop()} />
          ) : (
            <IconButton
              icon={SendHorizontal}
              look="primary"
              className="directional-icon"
              label={t('Send')}
              disabled={!typed.trim()}
              onClick={() => send(typed)}
            />
          )}
        </div>
      </form>
      {forCloud && (
        <CloudDialog
          request={forCloud}
          onClose={() => setForCloud(undefined)}
          onConfirm={(confirmation) => {
            const { question, path, passage, history } = forCloud;
            void conversation.ask({ question, path, passage, history }, (signal) =>
              fromServer(profile.api, { ...forCloud, confirmation }, signal),
            );
            setForCloud(undefined);
            setTyped('');
          }}
        />
      )}
    </aside>
  );
}
