/** The sidecar name of someone with no account. */
export const GUEST = 'guest';
