import type { ReactNode } from 'react';

interface NoticeProps {
  warning?: boolean;
  action?: ReactNode;
  children?: ReactNode;
}

/** Shows nothing without children, so an error that may be absent can be passed straight in. */
export function Notice({ warning, action, children }: NoticeProps): ReactNode {
  if (!children) return null;
  return (
    <div className={warning ? 'notice warning' : 'notice'} role={warning ? 'alert' : 'status'}>
      <span>{children}</span>
      {action}
    </div>
  );
}
