import { t } from '../i18n';
import { shell } from '../lib/mobile-shell';
import { toastError } from './notify';

/** In the mobile app, `print()` does nothing. */
export function printPage(): void {
  if (!shell) return print();
  shell
    .printPage()
    .catch((cause: unknown) => toastError(new Error(t('This device cannot print.'), { cause })));
}
