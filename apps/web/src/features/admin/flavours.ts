import { msg, t } from '../../i18n';

const FLAVOURS = new Map([
  ['maxi', msg('With pictures')],
  ['nopic', msg('No pictures')],
  ['mini', msg('Introductions only')],
]);

export const flavourName = (flavour: string): string =>
  FLAVOURS.has(flavour) ? t(FLAVOURS.get(flavour)!) : flavour;
