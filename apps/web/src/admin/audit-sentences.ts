import { msg } from '../i18n';

/** What each action of the audit log is called. Its subject is shown beside it. */
export const AUDIT_SENTENCES: Record<string, string> = {
  'archive.add': msg('Added to the library'),
  'archive.remove': msg('Deleted an archive'),
  'archive.upload': msg('Began an upload'),
  'catalogue.add': msg('Added a catalogue'),
  'catalogue.remove': msg('Removed a catalogue'),
  'download.cancel': msg('Cancelled a download'),
  'download.pause': msg('Paused a download'),
  'download.prioritise': msg('Changed a download’s priority'),
  'download.queue': msg('Queued an archive'),
  'download.resume': msg('Resumed a download'),
  'edition.pin': msg('Pinned an edition'),
  'edition.switch': msg('Switched editions'),
  'edition.unpin': msg('Unpinned an edition'),
  'mirror.configure': msg('Changed the download settings'),
  'subscription.add': msg('Subscribed'),
  'subscription.remove': msg('Unsubscribed'),
  'user.create': msg('Made an account'),
  'user.delete': msg('Deleted an account'),
  'user.reset-password': msg('Reset a password'),
};
