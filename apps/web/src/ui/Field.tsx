import { type ComponentProps, type ReactNode, useId } from 'react';
import { Button } from './Button';
import { Notice } from './Notice';
import { useTask } from './use-task';

export function Field({
  label,
  hint,
  ...input
}: ComponentProps<'input'> & { label: string; hint?: string }): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <input id={id} className="input" aria-describedby={hint && `${id}-hint`} {...input} />
      {hint && (
        <p id={`${id}-hint`} className="muted small">
          {hint}
        </p>
      )}
    </div>
  );
}

export function TextAreaField({
  label,
  hint,
  className = '',
  ...textarea
}: ComponentProps<'textarea'> & { label: string; hint?: ReactNode }): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <textarea
        id={id}
        className={`input ${className}`}
        dir="auto"
        aria-describedby={hint ? `${id}-hint` : undefined}
        {...textarea}
      />
      {hint && (
        <p id={`${id}-hint`} className="muted small">
          {hint}
        </p>
      )}
    </div>
  );
}

export function SelectField({ label, ...select }: ComponentProps<'select'> & { label: string }): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <select id={id} className="input" {...select} />
    </div>
  );
}

export function Checkbox({ children, ...input }: ComponentProps<'input'>): ReactNode {
  return (
    <label className="check">
      <input type="checkbox" {...input} />
      <span>{children}</span>
    </label>
  );
}

interface FormProps {
  submit: string;
  danger?: boolean;
  /** Gets the fields by name. What it rejects with is shown in the form. */
  onSubmit(fields: Record<string, string>): Promise<unknown>;
  children?: ReactNode;
}

export function Form({ submit, danger, onSubmit, children }: FormProps): ReactNode {
  const task = useTask();
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        const fields = Object.fromEntries(new FormData(event.currentTarget)) as Record<string, string>;
        task.run(() => onSubmit(fields));
      }}
    >
      {children}
      <Notice warning>{task.error}</Notice>
      <Button type="submit" look={danger ? 'danger' : 'primary'} disabled={task.busy}>
        {submit}
      </Button>
    </form>
  );
}
