import type { SizedModel } from '@postil/models';
import { savedStore } from '../../lib/saved-store';
import type { Transfer } from './records';

export interface DeviceModel extends SizedModel {
  title: string;
  isWhole: boolean;
  /** What the stored bytes are from, while they are downloading. */
  file?: Transfer['file'];
}

/** Models hold nothing personal, so everyone on the device shares them. */
export const deviceModels = savedStore<DeviceModel[]>('device-models', []);

/** Starts the key of a model in the device's file store. Every other file there is an archive's. */
export const MODEL_KEY_PREFIX = 'model:';

export const modelKey = (id: string): string => MODEL_KEY_PREFIX + id;
