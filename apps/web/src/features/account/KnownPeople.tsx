import { UserRound } from 'lucide-react';
import type { ReactNode } from 'react';
import { findPerson, knownPeople } from '../../data/session/known-people';
import { t } from '../../i18n';
import { useStore } from '../../lib/store';
import { Button } from '../../ui/Button';
import { Checkbox } from '../../ui/Field';

/** The people whom this device remembers, to save them typing their names. */
export function KnownPeople({
  chosen,
  onChoose,
}: {
  chosen: string;
  onChoose(username: string): void;
}): ReactNode {
  const people = useStore(knownPeople);
  if (people.length === 0) return null;
  return (
    <div className="row" role="group" aria-label={t('People on this device')}>
      {people.map(({ account: { id, username } }) => (
        <Button
          key={id}
          icon={UserRound}
          aria-pressed={username === chosen}
          onClick={({ currentTarget }) => {
            onChoose(username);
            currentTarget.form?.querySelector<HTMLElement>('[type=password]')?.focus();
          }}
        >
          <span className="one-line" dir="auto">
            {username}
          </span>
        </Button>
      ))}
    </div>
  );
}

/** Ticked for someone who is remembered already, so unticking it is the way to be forgotten. */
export function RememberMe({ username }: { username: string }): ReactNode {
  const isKnown = findPerson(username) !== undefined;
  return (
    <Checkbox key={String(isKnown)} name="remember" defaultChecked={isKnown}>
      {t('Remember me here, so that I can sign in offline')}
    </Checkbox>
  );
}
