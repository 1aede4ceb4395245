import { shell } from './mobile-shell';

/** Where the app lives, with a final slash. It follows the page's <base>, so a URL prefix works. */
export const BASE_URL = new URL('.', document.baseURI).href;

/** The same place, except in the mobile app. */
export const SERVER_URL = shell?.serverUrl ?? BASE_URL;

/** The URL prefix, with no final slash. */
export const BASE_PATH = new URL(BASE_URL).pathname.slice(0, -1);

/** Starts the name of everything stored, as two servers under different prefixes share an origin. */
export const STORAGE_NAMESPACE = `postil${BASE_PATH}`;
