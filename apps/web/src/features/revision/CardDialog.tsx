import './revision.css';
import { type Card, type CardWords, passageOfCard, type Target } from '@postil/annotations';
import { type ReactNode, useState } from 'react';
import { useLocation } from 'wouter';
import { addCard, changeCard, LONGEST_SIDE, placeForCard } from '../../data/cards/card-actions';
import { noteForCard } from '../../data/cards/note-for-card';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { useStore } from '../../lib/store';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { Form, TextAreaField } from '../../ui/Field';
import { toast } from '../../ui/notify';
import { piecesOf } from './blanks';
import { Words } from './CardFaces';
import { WordPicker } from './WordPicker';

interface CardFormProps {
  place: Target;
  initial: CardWords;
  hidesWords: boolean;
  onSave(words: CardWords): void;
}

function CardForm({ place, initial, hidesWords, onSave }: CardFormProps): ReactNode {
  const [words, setWords] = useState(initial);
  const passage = passageOfCard({ place });
  async function save(): Promise<void> {
    if (hidesWords && words.blanks.length === 0) throw new Error(t('Press at least one word to hide it.'));
    if (!hidesWords && words.question.trim() === '') throw new Error(t('Write a question.'));
    if (!passage && words.answer.trim() === '') throw new Error(t('Write an answer.'));
    onSave({ ...words, ...(hidesWords ? { question: '' } : { blanks: [] }) });
  }
  return (
    <Form key={String(hidesWords)} submit={t('Save the card')} onSubmit={save}>
      {hidesWords ? (
        <WordPicker
          place={place}
          blanks={words.blanks}
          onChange={(blanks) => setWords({ ...words, blanks })}
        />
      ) : (
        <TextAreaField
          label={t('Question')}
          rows={2}
          maxLength={LONGEST_SIDE}
          data-autofocus
          value={words.question}
          onChange={({ target }) => setWords({ ...words, question: target.value })}
        />
      )}
      <TextAreaField
        label={hidesWords ? t('Also show with the answer') : t('Answer##noun')}
        rows={hidesWords ? 2 : 3}
        maxLength={LONGEST_SIDE}
        value={words.answer}
        onChange={({ target }) => setWords({ ...words, answer: target.value })}
      />
      {!hidesWords && passage && (
        <div className="field">
          <p className="muted small">{t('The passage shows under the answer.')}</p>
          <p className="card-quote" dir="auto">
            <Words text={passage} place={place} />
          </p>
        </div>
      )}
    </Form>
  );
}

/** Makes a card from the note in `noteForCard`. */
export function NewCardDialog(): ReactNode {
  const profile = useProfile();
  const [, navigate] = useLocation();
  const entry = useStore(noteForCard(profile));
  const [chosen, setChosen] = useState<boolean>();
  if (!entry) return null;
  const close = (): void => noteForCard(profile).set(undefined);
  const place = placeForCard(entry);
  const canHide = piecesOf(passageOfCard({ place })).some(({ isWord }) => isWord);
  const note = entry.annotation.note.slice(0, LONGEST_SIDE);
  const hidesWords = canHide && (chosen ?? note.trim() === '');
  const [question, answer] = entry.annotation.question ? [note, ''] : ['', note];
  return (
    <Dialog title={t('Make a card')} className="card-dialog from-top" onClose={close}>
      {canHide && (
        <div className="row card-kinds" role="group" aria-label={t('Kind')}>
          <Button aria-pressed={!hidesWords} onClick={() => setChosen(false)}>
            {t('Ask a question')}
          </Button>
          <Button aria-pressed={hidesWords} onClick={() => setChosen(true)}>
            {t('Hide words')}
          </Button>
        </div>
      )}
      <CardForm
        place={place}
        initial={{ question, answer, blanks: [] }}
        hidesWords={hidesWords}
        onSave={(words) => {
          addCard(profile, entry, words);
          close();
          toast(t('Card saved. Only you see it.'), { label: t('Revise'), run: () => navigate('/revision') });
        }}
      />
    </Dialog>
  );
}

export function EditCardDialog({ card, onClose }: { card: Card; onClose(): void }): ReactNode {
  const profile = useProfile();
  const [opened] = useState(card);
  function save(words: CardWords): void {
    // What was not touched here may have been changed on another device meanwhile.
    const touched = (['question', 'answer', 'blanks'] as const).filter(
      (field) => String(words[field]) !== String(opened[field]),
    );
    changeCard(profile, card, Object.fromEntries(touched.map((field) => [field, words[field]])));
    onClose();
  }
  return (
    <Dialog title={t('Edit the card')} className="card-dialog from-top" onClose={onClose}>
      <CardForm place={card.place} initial={opened} hidesWords={opened.blanks.length > 0} onSave={save} />
    </Dialog>
  );
}
