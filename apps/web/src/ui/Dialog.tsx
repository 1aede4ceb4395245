import { moveFocus } from '@postil/reader-frame';
import { X } from 'lucide-react';
import { type ComponentProps, type ReactNode, useId, useLayoutEffect, useRef, useState } from 'react';
import { t } from '../i18n';
import { markAction } from '../lib/double-click';
import { Button, IconButton } from './Button';
import { Form } from './Field';
import { forgetAnnouncement } from './notify';

/** A screen reader is busy for a while with the page’s going out of reach. */
const OPENING_MS = 500;

interface DialogProps {
  title: string;
  className?: string;
  onClose(): void;
  children: ReactNode;
}

export function Dialog({ title, className = '', onClose, children }: DialogProps): ReactNode {
  const ref = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  const [isNamed, setNamed] = useState(false);
  // A stray tap beside the dialog must not throw away what was typed into its form.
  const isTypedIn = useRef(false);
  useLayoutEffect(() => {
    const dialog = ref.current;
    const opener = document.activeElement;
    const isFromArticle = opener instanceof HTMLIFrameElement;
    markAction();
    forgetAnnouncement();
    dialog?.showModal();
    dialog?.querySelector<HTMLElement>('[data-autofocus], form input.input')?.focus();
    // Orca speaks of a field that takes the focus as the page goes out of reach, but not of a button.
    const first = dialog?.querySelector<HTMLElement>('button:focus');
    if (dialog && first) moveFocus(() => first, { within: dialog, pauseMs: OPENING_MS });
    // It can still miss that move, and would then say nothing at all.
    const naming = first ? setTimeout(setNamed, 2 * OPENING_MS, true) : undefined;
    return () => {
      markAction();
      clearTimeout(naming);
      // Closing before it leaves the page hands the focus back to what opened it, unless that is a frame.
      dialog?.close();
      if (isFromArticle) opener.focus({ preventScroll: true });
    };
  }, []);
  return (
    <dialog
      ref={ref}
      className={`dialog ${className}`}
      aria-labelledby={titleId}
      onCancel={(event) => event.target === ref.current && onClose()}
      onInput={({ target }) => (isTypedIn.current ||= (target as Element).matches('form .input, textarea'))}
      onMouseDown={(event) => event.target === ref.current && !isTypedIn.current && onClose()}
    >
      <div className="stack">
        <div className="row">
          <h2 id={titleId} className="grow">
            {title}
          </h2>
          <IconButton icon={X} label={t('Close')} onClick={onClose} />
        </div>
        {children}
      </div>
      <p className="visually-hidden" aria-live="polite">
        {isNamed && title}
      </p>
    </dialog>
  );
}

interface FormDialogButtonProps extends ComponentProps<typeof Form> {
  label: string;
  title: string;
  button?: ComponentProps<typeof Button>;
}

/** A button that asks before it acts: it opens a form, which closes once it has worked. */
export function FormDialogButton({
  label,
  title,
  button,
  onSubmit,
  ...form
}: FormDialogButtonProps): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button {...button} onClick={() => setOpen(true)}>
        {label}
      </Button>
      {open && (
        <Dialog title={title} onClose={() => setOpen(false)}>
          <Form {...form} onSubmit={(fields) => onSubmit(fields).then(() => setOpen(false))} />
        </Dialog>
      )}
    </>
  );
}
