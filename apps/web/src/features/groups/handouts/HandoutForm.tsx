import { type ComponentProps, type ReactNode, useRef, useState } from 'react';
import { t } from '../../../i18n';
import { FormDialogButton } from '../../../ui/Dialog';
import { Field } from '../../../ui/Field';

interface HandoutFormProps extends Omit<ComponentProps<typeof FormDialogButton>, 'onSubmit'> {
  defaultTitle?: string;
  onSend(files: File[], title: string, fields: Record<string, string>): Promise<unknown>;
}

/** Asks for a handout's file, for a new one or a corrected one. */
export function HandoutForm({ defaultTitle, onSend, children, ...dialog }: HandoutFormProps): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const [isSending, setSending] = useState(false);
  function send(fields: Record<string, string>): Promise<unknown> {
    setSending(true);
    return onSend([...input.current!.files!], fields.title ?? '', fields).finally(() => setSending(false));
  }
  return (
    <FormDialogButton {...dialog} submit={isSending ? `${t('Sending')}…` : dialog.submit} onSubmit={send}>
      <Field
        ref={input}
        type="file"
        multiple
        required
        className="input handout-file"
        label={t('File')}
        hint={t(
          'A PDF, EPUB, HTML, Markdown or video file. Choose a page’s pictures with it, or choose a zip of its folder.',
        )}
      />
      <Field
        name="title"
        label={t('Title')}
        hint={t('Leave it empty to use the title in the file.')}
        defaultValue={defaultTitle}
        maxLength={200}
        autoComplete="off"
        dir="auto"
      />
      {children}
    </FormDialogButton>
  );
}
