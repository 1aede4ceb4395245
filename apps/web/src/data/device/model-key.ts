/** Starts the key of a model in the device's file store. Every other file there is an archive's. */
export const MODEL_KEY_PREFIX = 'model:';
