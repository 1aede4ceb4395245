import { type Color, COLORS, type Target } from '@postil/annotations';
import { type FrameSelection, isFocusLost, moveFocus } from '@postil/reader-frame';
import { COMMONS } from '@postil/sync-protocol';
import type { LayerReplica } from '@postil/sync-client';
import {
  Ellipsis,
  Hand,
  Link2,
  MessageCircleQuestion,
  MessageSquarePlus,
  Mic,
  UsersRound,
  Volume2,
} from 'lucide-react';
import {
  type CSSProperties,
  lazy,
  type ReactNode,
  Suspense,
  useId,
  useLayoutEffect,
  useRef,
  useState,
} from 'react';
import { addAnnotation, addVoiceNote, finishPick } from '../../../data/notes/actions';
import { layerName } from '../../../data/notes/entries';
import {
  authorSwitch,
  groupsOn,
  lastColor,
  setSwitch,
  useWritingLayer,
} from '../../../data/notes/layer-choices';
import { offerUndo } from '../../../data/notes/undo';
import { useProfile } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { useStore } from '../../../lib/store';
import { useIsNarrow } from '../../../lib/use-narrow';
import { Button } from '../../../ui/Button';
import { announce } from '../../../ui/notify';
import { Swatches } from '../../../ui/Swatches';
import { moveAlongToolbar } from '../../../ui/toolbar-keys';
import { ToolButton } from '../ToolButton';
import { type AnnotatedPage, targetOn } from '../use-annotated-page';
import { useFrameEvent } from '../use-frame';
import { useShortcuts } from '../use-shortcuts';
import { dockAwayFrom } from './toolbar-dock';
import { WritingIn } from './WritingIn';

const VoiceDialog = lazy(async () => ({ default: (await import('./VoiceDialog')).VoiceDialog }));
const ChooseGroup = lazy(async () => ({ default: (await import('./ChooseGroup')).ChooseGroup }));

interface SelectionToolbarProps {
  page: AnnotatedPage;
  onAsk(passage: Target): void;
  onReadAloud(passage: Target): void;
}

/** What can be done with the selected passage. */
export function SelectionToolbar({ page, onAsk, onReadAloud }: SelectionToolbarProps): ReactNode {
  const profile = useProfile();
  const layer = useWritingLayer(page.target.work);
  const pick = useStore(profile.pendingPick);
  const [selection, setSelection] = useState<FrameSelection | null>(null);
  const [speakingOn, setSpeakingOn] = useState<Target>();
  const [askingOn, setAskingOn] = useState<Target>();
  const [showsMore, setShowsMore] = useState(false);
  const isNarrow = useIsNarrow();
  const groups = groupsOn(profile.workspace, page.target.work).filter((group) =>
    group.canWrite(group.ownSidecar),
  );
  const layerLabel = useId();
  const toolbar = useRef<HTMLDivElement>(null);
  useFrameEvent(page.frame, 'onSelection', setSelection);
  if (showsMore && !selection) setShowsMore(false);
  useLayoutEffect(() => {
    const bar = toolbar.current;
    if (bar && selection?.input === 'touch')
      bar.dataset.docked = dockAwayFrom(
        selection.rect,
        bar.offsetHeight,
        bar.parentElement?.clientHeight ?? 0,
      );
    else bar?.removeAttribute('data-docked');
  });

  const returnToArticle = (): void => void setTimeout(() => isFocusLost() && page.frame.view.focus());
  const withPassage = (act: (target: Target) => void) => (): void => {
    if (!selection) return;
    // The toolbar goes, and takes the focus with it unless an editor opens.
    if (toolbar.current?.contains(document.activeElement)) returnToArticle();
    const { rect: _rect, input: _input, ...passage } = selection;
    act(targetOn(page, passage));
    setSelection(null);
    page.frame.view.clearSelection();
  };
  const highlight = (color: Color): (() => void) =>
    withPassage((target) => {
      lastColor.set(color);
      addAnnotation(profile, layer, { kind: 'highlight', target, color });
      const done = t('Highlighted in {layer}', { layer: layerName(layer) });
      // A phone has no Ctrl+Z.
      if (selection?.input === 'touch') offerUndo(profile, done);
      else announce(done);
    });
  const write = (sidecar?: string): (() => void) =>
    withPassage((target) => {
      const entry = addAnnotation(
        profile,
        layer,
        { kind: 'highlight', target, color: lastColor.get() },
        sidecar,
      );
      page.setFocus({ markId: entry.key, editing: true });
    });
  function askIn(group: LayerReplica, target: Target): void {
    // Or the question would vanish as it is made.
    for (const name of [group.key, authorSwitch(group, group.ownSidecar)])
      setSwitch(profile.workspace, name, true);
    const draft = { kind: 'highlight', target, color: lastColor.get(), question: true } as const;
    page.setFocus({ markId: addAnnotation(profile, group, draft).key, editing: true });
  }
  const question = withPassage((target) => (layer.isPrivate ? setAskingOn(target) : askIn(layer, target)));
  const confirmPick = withPassage(
    (target) => pick && page.setFocus({ markId: finishPick(profile, pick, target) }),
  );

  useShortcuts(
    page.frame,
    !selection
      ? {}
      : pick
        ? { enter: confirmPick }
        : {
            enter: () => moveFocus(() => toolbar.current?.querySelector('button')),
            escape: () => page.frame.view.focus(),
            n: write(),
            ...(groups.length > 0 && { q: question }),
            h: highlight(lastColor.get()),
            ...Object.fromEntries(COLORS.map((color, index) => [index + 1, highlight(color)])),
          },
  );

  if (speakingOn) {
    return (
      <Suspense>
        <VoiceDialog
          layer={layer}
          onClose={() => {
            setSpeakingOn(undefined);
            returnToArticle();
          }}
          onSave={(recording) => {
            page.setFocus({ markId: addVoiceNote(profile, layer, speakingOn, recording).key });
            // Nothing is heard from the page until the dialog has gone.
            setTimeout(announce, 0, t('Voice note saved'));
          }}
        />
      </Suspense>
    );
  }
  if (askingOn) {
    return (
      <Suspense>
        <ChooseGroup
          groups={groups}
          onChoose={(group) => {
            setAskingOn(undefined);
            askIn(group, askingOn);
          }}
          onClose={() => {
            setAskingOn(undefined);
            returnToArticle();
          }}
        />
      </Suspense>
    );
  }
  const hasWords = selection?.quote.exact !== '';
  const moreActions = [
    !layer.isPrivate && { icon: UsersRound, label: t('Group note'), onClick: write(COMMONS) },
    { icon: Mic, label: t('Voice note'), onClick: withPassage(setSpeakingOn) },
    {
      icon: Link2,
      label: t('Link to another passage'),
      onClick: withPassage((from) => profile.pendingPick.set({ purpose: 'link', layer, from })),
    },
    hasWords && {
      icon: MessageCircleQuestion,
      label: t('Ask about this passage'),
      onClick: withPassage(onAsk),
    },
    hasWords && { icon: Volume2, label: t('Read this passage aloud'), onClick: withPassage(onReadAloud) },
  ].map((action) => action && <ToolButton key={action.label} isLabelled={isNarrow} {...action} />);
  const goesTo = !profile.account || pick?.purpose === 'reattach' ? undefined : (pick?.layer ?? layer);
  // The toolbar's height, with its line for the layer or without, and a gap.
  const clearance = goesTo ? 78 : 56;
  const { top = 0, bottom = 0, left = 0, right = 0 } = selection?.rect ?? {};
  return (
    <>
      <p className="visually-hidden" aria-live="polite">
        {selection?.input === 'keyboard' && t('Text selected. Press Enter to act on it.')}
      </p>
      {selection && (
        <div
          ref={toolbar}
          className="selection-toolbar"
          role="toolbar"
          aria-label={t('Selection')}
          aria-describedby={goesTo && layerLabel}
          onKeyDown={moveAlongToolbar}
          style={
            {
              '--x': `${(left + right) / 2}px`,
              '--y': `${top > clearance + 8 ? top - clearance : bottom + 10}px`,
            } as CSSProperties
          }
          // Or the article would lose its selection before the click lands.
          onMouseDown={(event) => event.preventDefault()}
        >
          {goesTo && <WritingIn id={layerLabel} layer={goesTo} />}
          {pick ? (
            <Button look="primary" onClick={confirmPick}>
              {pick.purpose === 'link' ? t('Link to this passage') : t('Reattach here')}
            </Button>
          ) : (
            <>
              <Swatches
                labelFor={(color) => t('Highlight {color}', { color })}
                onPick={(color) => highlight(color)()}
              />
              <div className="selection-actions">
                <Button look="quiet" icon={MessageSquarePlus} onClick={write()}>
                  {t('Note')}
                </Button>
                {groups.length > 0 && (
                  <Button look="quiet" icon={Hand} onClick={question}>
                    {t('Question')}
                  </Button>
                )}
                {isNarrow ? (
                  <Button
                    look="quiet"
                    icon={Ellipsis}
                    aria-expanded={showsMore}
                    onClick={() => setShowsMore(!showsMore)}
                  >
                    {t('More')}
                  </Button>
                ) : (
                  moreActions
                )}
              </div>
              {isNarrow && showsMore && <div className="selection-more">{moreActions}</div>}
            </>
          )}
        </div>
      )}
    </>
  );
}
