import type { ReactNode } from 'react';
import { cardsIn } from '../../data/cards/use-cards-due';
import { useProfile, useWorkspace, type WorkspaceView } from '../../data/session/profile';
import { t } from '../../i18n';
import { Checkbox } from '../../ui/Field';

const countIn = (workspace: WorkspaceView): { count: number; cards: number } => ({
  count: workspace.entries().filter(({ annotation }) => !annotation.deleted).length,
  cards: cardsIn(workspace).length,
});

/** The field `keep` of a sign-in form, for a guest who has written something. */
export function KeepGuestNotes(): ReactNode {
  const { account } = useProfile();
  const { count, cards } = useWorkspace(countIn);
  if (account || count + cards === 0) return null;
  return (
    <Checkbox name="keep" defaultChecked>
      {cards > 0
        ? t('Move the notes and cards made on this device into my account')
        : t(
            '{count, plural, one {Move the # note made on this device into my account} other {Move the # notes made on this device into my account}}',
            { count },
          )}
    </Checkbox>
  );
}
