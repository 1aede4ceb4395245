import type { ReactNode } from 'react';
import { t } from '../../i18n';
import { useStore } from '../../lib/store';
import { Dialog } from '../../ui/Dialog';
import { Checkbox } from '../../ui/Field';
import { KEYS_AND_GESTURES, singleKeysOn } from '../../ui/keys';

export function KeysDialog({ onClose }: { onClose(): void }): ReactNode {
  const on = useStore(singleKeysOn);
  return (
    <Dialog title={t('Keys and gestures')} onClose={onClose}>
      <dl className="keys-list">
        {KEYS_AND_GESTURES.map(({ does, keys, gesture }) => (
          <div key={does}>
            <dt>
              {t(does)}
              {gesture && <span className="muted small">{t(gesture)}</span>}
            </dt>
            <dd>
              {keys?.split(' ').map((key) => (
                <kbd key={key}>{key}</kbd>
              ))}
            </dd>
          </div>
        ))}
      </dl>
      <Checkbox checked={on} onChange={({ target }) => singleKeysOn.set(target.checked)}>
        {t('Use single keys as shortcuts')}
      </Checkbox>
    </Dialog>
  );
}
