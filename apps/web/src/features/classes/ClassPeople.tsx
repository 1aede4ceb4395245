import type { ClassMember, SchoolClass, SignInCard } from '@postil/api-schema';
import { Download, KeyRound, Pencil, Printer, UserMinus, UserPlus } from 'lucide-react';
import type { ReactNode } from 'react';
import { changeClass, refreshClasses } from '../../data/class-list';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { FormDialogButton } from '../../ui/Dialog';
import { Failure, Loading } from '../../ui/EmptyState';
import { Field } from '../../ui/Field';
import { toast, toastError } from '../../ui/notify';
import { saveFile } from '../../ui/save-file';
import { Cards } from './Cards';
import { RosterImporter } from './RosterImporter';
import { SmallGroups } from './SmallGroups';
import { discardCards, keepCards, useUnprintedCards } from './unprinted-cards';
import { PASSWORDS_MS, useMembers } from './use-members';

interface MemberRowProps {
  member: ClassMember;
  onRename(fields: Record<string, string>): Promise<void>;
  onReset(): Promise<void>;
  onRemove?(): Promise<void>;
}

function MemberRow({
  member: { name, username, role, mayReset },
  onRename,
  onReset,
  onRemove,
}: MemberRowProps): ReactNode {
  const [renaming, resetting, removing] = [
    t('Correct the name of {name}', { name }),
    t('New password for {name}', { name }),
    t('Remove {name} from the class', { name }),
  ];
  const iconOnly = (label: string) => ({ look: 'quiet', 'aria-label': label, title: label }) as const;
  return (
    <li className="row">
      <span className="grow class-person">
        <bdi>{name}</bdi>
        {username !== name && <code className="muted">{username}</code>}
      </span>
      {role === 'teacher' && <span className="badge">{t('Teacher')}</span>}
      <FormDialogButton
        label=""
        title={renaming}
        submit={t('Save')}
        button={{ ...iconOnly(renaming), icon: Pencil }}
        onSubmit={onRename}
      >
        <Field
          name="name"
          label={t('Name')}
          required
          maxLength={200}
          autoComplete="off"
          dir="auto"
          defaultValue={name}
        />
        <p className="muted small">
          {t('The class sees this name on their notes. The username stays the same.')}
        </p>
      </FormDialogButton>
      {mayReset && (
        <FormDialogButton
          label=""
          title={resetting}
          submit={t('Make a new password')}
          button={{ ...iconOnly(resetting), icon: KeyRound }}
          onSubmit={onReset}
        >
          <p>{t('The old password stops working, and their devices are signed out. Their notes stay.')}</p>
        </FormDialogButton>
      )}
      {onRemove && (
        <FormDialogButton
          danger
          label=""
          title={removing}
          submit={t('Remove')}
          button={{ ...iconOnly(removing), icon: UserMinus }}
          onSubmit={onRemove}
        >
          <p>{t('They keep their account, and their notes stay with the class.')}</p>
        </FormDialogButton>
      )}
    </li>
  );
}

/** `children` follow the list, and give way with it to the sign-in cards. */
export function ClassPeople({
  schoolClass,
  children,
}: {
  schoolClass: SchoolClass;
  children: ReactNode;
}): ReactNode {
  const profile = useProfile();
  const { id, name, teachers } = schoolClass;
  const route = `api/classes/${id}`;
  const { value: members, error, reload } = useMembers(id);
  const cards = useUnprintedCards(id);
  const setCards = (made: SignInCard[]): void => keepCards(profile.workspace.ownSidecar, id, made);
  if (cards.length > 0) return <Cards cards={cards} className={name} onDone={() => discardCards(id)} />;
  if (!members)
    return error ? (
      <Failure
        error={error}
        offline={t('Connect to the server to see the list of names.')}
        onRetry={reload}
      />
    ) : (
      <Loading label={t('Loading')} />
    );

  const resettable = members.filter(({ mayReset }) => mayReset);
  const reset = async (people: ClassMember[]): Promise<void> =>
    setCards(
      await profile.api.send(
        'POST',
        `${route}/passwords`,
        { userIds: people.map((each) => each.id) },
        PASSWORDS_MS,
      ),
    );
  const remove = (member: ClassMember): Promise<void> =>
    changeClass(profile, 'DELETE', `/${id}/members/${member.id}`).then(reload);
  const exportRoster = async (): Promise<void> =>
    saveFile(`${name}.csv`, await (await profile.api.fetch(`${route}/roster`)).blob());
  function imported(made: SignInCard[]): void {
    setCards(made);
    if (made.length === 0) toast(t('The class is up to date'));
    reload();
    void refreshClasses(profile);
    void profile.engine.refresh();
  }
  const addTeacher = (fields: Record<string, string>): Promise<void> =>
    changeClass(profile, 'POST', `/${id}/teachers`, fields).then(reload);

  return (
    <>
      <RosterImporter route={route} onImported={imported} />
      <SmallGroups schoolClass={schoolClass} learners={members.filter(({ role }) => role === 'learner')} />
      <section className="panel stack" aria-label={t('People')}>
        <h2>{t('{count, plural, one {# person} other {# people}}', { count: members.length })}</h2>
        <ul className="divided">
          {members.map((member) => (
            <MemberRow
              key={member.id}
              member={member}
              onRename={(fields) =>
                changeClass(profile, 'PATCH', `/${id}/members/${member.id}`, fields).then(reload)
              }
              onReset={() => reset([member])}
              onRemove={member.role === 'learner' || teachers.length > 1 ? () => remove(member) : undefined}
            />
          ))}
        </ul>
        <div className="row">
          {resettable.length > 0 && (
            <FormDialogButton
              danger
              label={t('New cards for all')}
              title={t('New cards for all')}
              submit={t('Make new passwords')}
              button={{ icon: Printer }}
              onSubmit={() => reset(resettable)}
            >
              <p>
                {t(
                  '{count, plural, one {# learner gets} other {# learners get}} a new password. The old cards stop working, and their devices are signed out.',
                  { count: resettable.length },
                )}
              </p>
            </FormDialogButton>
          )}
          <FormDialogButton
            label={t('Add a teacher')}
            title={t('Add a teacher')}
            submit={t('Add')}
            button={{ icon: UserPlus }}
            onSubmit={addTeacher}
          >
            <Field
              name="username"
              label={t('Username')}
              required
              autoComplete="off"
              autoCapitalize="none"
              dir="auto"
            />
          </FormDialogButton>
          <Button icon={Download} onClick={() => void exportRoster().catch(toastError)}>
            {t('Save the list')}
          </Button>
        </div>
      </section>
      {children}
    </>
  );
}
