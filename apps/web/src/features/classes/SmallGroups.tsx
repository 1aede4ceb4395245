import type { ClassMember, SchoolClass } from '@postil/api-schema';
import { Plus, Shuffle, Users, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { changeClass } from '../../data/class-list';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { formatList } from '../../i18n/format';
import { Button, IconButton } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { Form } from '../../ui/Field';

interface Planned {
  id?: string;
  name: string;
  memberIds: string[];
}

interface SmallGroupsProps {
  schoolClass: SchoolClass;
  learners: ClassMember[];
}

const USUAL_SIZE = 5;
const MOST_GROUPS = 50;

function withAnother(groups: Planned[]): Planned[] {
  const nameOf = (number: number): string => t('Group {number, number}', { number });
  let number = groups.length + 1;
  while (groups.some(({ name }) => name === nameOf(number))) number++;
  return [...groups, { name: nameOf(number), memberIds: [] }];
}

function mixed(groups: Planned[], learners: ClassMember[]): Planned[] {
  const drawn = learners.map(({ id }) => ({ id, lot: Math.random() })).sort((a, b) => a.lot - b.lot);
  return groups.map((group, at) => ({
    ...group,
    memberIds: drawn.filter((_, place) => place % groups.length === at).map(({ id }) => id),
  }));
}

function firstPlan(learners: ClassMember[]): Planned[] {
  const count = Math.min(Math.max(Math.round(learners.length / USUAL_SIZE), 2), MOST_GROUPS);
  return mixed(Array.from({ length: count }).reduce(withAnother, []), learners);
}

function GroupsForm({ schoolClass, learners, onDone }: SmallGroupsProps & { onDone(): void }): ReactNode {
  const profile = useProfile();
  const [groups, setGroups] = useState<Planned[]>(() =>
    schoolClass.groups.length > 0 ? schoolClass.groups : firstPlan(learners),
  );
  const move = (id: string, to: number): void =>
    setGroups(
      groups.map((group, at) => ({
        ...group,
        memberIds: [...group.memberIds.filter((each) => each !== id), ...(at === to ? [id] : [])],
      })),
    );
  return (
    <Form
      submit={t('Save the groups')}
      onSubmit={() => changeClass(profile, 'PUT', `/${schoolClass.id}/groups`, { groups }).then(onDone)}
    >
      <ul className="group-names">
        {groups.map((group, at) => (
          <li key={at}>
            <input
              className="input"
              aria-label={t('Name of group {number, number}', { number: at + 1 })}
              required
              maxLength={200}
              dir="auto"
              value={group.name}
              onChange={({ target }) =>
                setGroups(groups.map((each) => (each === group ? { ...group, name: target.value } : each)))
              }
            />
            <span className="muted small">
              {t('{count, plural, one {# learner} other {# learners}}', { count: group.memberIds.length })}
            </span>
            <IconButton
              icon={X}
              label={t('Remove {title}', { title: group.name })}
              onClick={() => setGroups(groups.filter((each) => each !== group))}
            />
          </li>
        ))}
      </ul>
      <div className="row">
        <Button
          icon={Plus}
          disabled={groups.length >= MOST_GROUPS}
          onClick={() => setGroups(withAnother(groups))}
        >
          {t('Add a group')}
        </Button>
        <Button
          icon={Shuffle}
          disabled={groups.length === 0}
          onClick={() => setGroups(mixed(groups, learners))}
        >
          {t('Mix at random')}
        </Button>
      </div>
      <div className="group-places">
        {learners.map(({ id, name }) => (
          <label key={id}>
            <bdi className="grow">{name}</bdi>
            <select
              className="input"
              value={groups.findIndex(({ memberIds }) => memberIds.includes(id))}
              onChange={({ target }) => move(id, Number(target.value))}
            >
              <option value={-1}>{t('No group')}</option>
              {groups.map((group, at) => (
                <option key={at} value={at}>
                  {group.name}
                </option>
              ))}
            </select>
          </label>
        ))}
      </div>
      {schoolClass.groups.length > 0 && (
        <p className="muted small">
          {t(
            'A learner who moves no longer reads the old group’s notes. What they wrote there stays, and still counts.',
          )}
        </p>
      )}
    </Form>
  );
}

export function SmallGroups({ schoolClass, learners }: SmallGroupsProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const { groups } = schoolClass;
  if (learners.length < 2 && groups.length === 0) return null;
  const namesOf = (test: (id: string) => boolean): string =>
    formatList(learners.flatMap(({ id, name }) => (test(id) ? name : [])));
  const rows = [
    ...groups.map(({ name, memberIds }) => [name, namesOf((id) => memberIds.includes(id))]),
    [t('No group'), namesOf((id) => !groups.some(({ memberIds }) => memberIds.includes(id)))],
  ].filter(([, names], at) => names || at < groups.length);
  const label = groups.length > 0 ? t('Change the groups') : t('Split into groups');
  return (
    <section className="panel stack" aria-label={t('Small groups')}>
      <div className="row">
        <h2 className="grow">{t('Small groups')}</h2>
        <Button icon={Users} onClick={() => setOpen(true)}>
          {label}
        </Button>
      </div>
      {groups.length > 0 && (
        <ul className="divided">
          {rows.map(([name, names], at) => (
            <li key={at} className="class-person">
              <bdi>{name}</bdi>
              <span className="muted small">{names}</span>
            </li>
          ))}
        </ul>
      )}
      <p className="muted small">
        {t(
          'Each small group has notes that only its learners and the teachers read. Each assignment says whether to write there.',
        )}
      </p>
      {isOpen && (
        <Dialog title={label} className="groups-dialog from-top" onClose={() => setOpen(false)}>
          <GroupsForm schoolClass={schoolClass} learners={learners} onDone={() => setOpen(false)} />
        </Dialog>
      )}
    </section>
  );
}
