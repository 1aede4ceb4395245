import {
  Bell,
  BookOpen,
  Cpu,
  Download,
  GraduationCap,
  HardDrive,
  House,
  Keyboard,
  Languages,
  Layers,
  Library,
  NotebookPen,
  Palette,
  RefreshCw,
  ServerCog,
  TextSearch,
  Type,
  UserRound,
  Users,
} from 'lucide-react';
import { readerHref } from '../../data/addresses/reader-address';
import { knownArchives, offered } from '../../data/archives/catalog';
import { layerName } from '../../data/notes/entries';
import type { Profile } from '../../data/session/profile';
import { msg, t } from '../../i18n';
import { chooseLanguage } from '../../i18n/choice';
import { LANGUAGES } from '../../i18n/languages';
import { appearance, THEMES } from '../../ui/appearance';
import type { Command } from '../../ui/commands';
import { toastError } from '../../ui/notify';
import { overlay } from '../../ui/overlay';

const ADMIN_TABS = [
  { path: '', label: msg('Overview') },
  { path: 'catalogue', label: msg('Catalogue') },
  { path: 'import', label: msg('Upload') },
  { path: 'queue', label: msg('Queue') },
  { path: 'editions', label: msg('Editions') },
  { path: 'backups', label: msg('Backups') },
  { path: 'activity', label: msg('Activity') },
];

/** Every screen that this person may open, and the settings. */
export function appCommands({ account, engine }: Profile): Command[] {
  const commands: (Command | false | undefined)[] = [
    { label: t('Home'), icon: House, href: '/' },
    { label: t('Library'), icon: Library, href: '/' },
    account && { label: t('Inbox'), icon: Bell, href: '/inbox' },
    { label: t('Revision'), icon: Layers, href: '/revision' },
    { label: t('Notebook'), icon: NotebookPen, href: '/notebook' },
    { label: t('Groups'), icon: Users, href: '/groups' },
    account && { label: t('Classes'), icon: GraduationCap, href: '/classes' },
    { label: t('Search the library'), icon: TextSearch, href: '/find' },
    { label: t('Models and privacy'), icon: Cpu, href: '/models' },
    { label: t('Storage'), icon: HardDrive, href: '/storage' },
    { label: t('Make a pack'), icon: Download, href: '/plan' },
    {
      label: account ? t('Account') : t('Sign in'),
      icon: UserRound,
      href: account ? '/account' : '/sign-in',
    },
    ...(account?.admin ? ADMIN_TABS : []).map(({ path, label }) => ({
      label: t('Admin: {part}', { part: t(label) }),
      icon: ServerCog,
      href: path ? `/admin/${path}` : '/admin',
    })),
    account && { label: t('Sync now'), icon: RefreshCw, run: () => void engine.syncNow() },
    { label: t('Text size and theme'), icon: Type, run: () => overlay.set('appearance') },
    { label: t('Language'), icon: Languages, run: () => overlay.set('language') },
    { label: t('Keys and gestures'), icon: Keyboard, keys: '?', run: () => overlay.set('keys') },
  ];
  return commands.filter((command) => !!command);
}

/** What is too plentiful to list until something is typed. */
export function namedThings({ workspace }: Profile): Command[] {
  return [
    ...THEMES.map(({ theme, name }) => ({
      label: t('Theme: {name}', { name: t(name) }),
      icon: Palette,
      run: () => appearance.set({ ...appearance.get(), theme }),
    })),
    ...LANGUAGES.map(({ code, name }) => ({
      label: t('Language: {name}', { name }),
      icon: Languages,
      run: () => void chooseLanguage(code).catch(toastError),
    })),
    ...offered(knownArchives()).map(({ name, title, date }) => ({
      label: title,
      detail: date,
      icon: BookOpen,
      href: readerHref({ archive: name }),
    })),
    ...[...workspace.layers.values()].flatMap((layer) => {
      const id = !layer.isPrivate && layer.record.details?.id;
      return id ? [{ label: layerName(layer), detail: t('Group'), icon: Users, href: `/groups/${id}` }] : [];
    }),
  ];
}
