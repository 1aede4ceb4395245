import type { ArchiveSummary } from '@postil/api-schema';
import { msg, t } from '../../i18n';
import { formatFacts, formatNumber } from '../../i18n/format';
import { deviceArchive } from '../device/stored-archives';
import { editionsOf } from './catalog';
import { topicLabel } from './topic-label';

const FLAVOURS: Record<string, string> = {
  mini: msg('introductions'),
  nopic: msg('no pictures'),
  novid: msg('no video'),
  maxi: msg('full'),
  pack: msg('pack'),
};
const TOPICS_SHOWN = 3;

export const flavourName = (flavour: string): string =>
  Object.hasOwn(FLAVOURS, flavour) ? t(FLAVOURS[flavour]!) : flavour;

function factsOf({ name, date, flavour }: ArchiveSummary): string {
  const topics = deviceArchive(name)?.pack?.profile.topics.slice(0, TOPICS_SHOWN);
  return formatFacts([date, flavourName(flavour), topics?.map(topicLabel).join(', ')]);
}

/** Tells an archive from the others of its work. Those that nothing else tells apart are numbered. */
export function editionLabel(archive: ArchiveSummary): string {
  const facts = factsOf(archive);
  const alike = editionsOf(archive.work).filter(
    (each) => each.title === archive.title && factsOf(each) === facts,
  );
  const number = alike.filter(({ name }) => name <= archive.name).length;
  return alike.length > 1 ? `${facts}\u00a0(${formatNumber(number)})`.trim() : facts;
}
