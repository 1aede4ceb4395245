// What the oldest supported browsers lack, by MDN's compatibility data.
import { createRequire } from 'node:module';
import { OLDEST } from './oldest.js';

export const data = createRequire(import.meta.url)('@mdn/browser-compat-data');

/** A phone's browser is held to the version of the desktop browser that shares its engine. */
const BROWSERS = {
  chrome: ['chrome', 'chrome_android', 'webview_android'],
  firefox: ['firefox', 'firefox_android'],
  safari: ['safari', 'safari_ios'],
};

const isAtMost = (version, oldest) =>
  typeof version === 'string' && version.replace('≤', '').localeCompare(oldest, 'en', { numeric: true }) <= 0;

/**
 * The first supported browser that lacks a feature of the data, as "Firefox 115". With `prefixed`, a vendor's prefix
 * will do, since the build adds those to CSS.
 */
export function lacking(feature, { prefixed = false } = {}) {
  const support = feature?.__compat?.support;
  if (!support) return undefined;
  for (const [engine, oldest] of Object.entries(OLDEST)) {
    const counts = (way) =>
      isAtMost(way.version_added, oldest) &&
      !isAtMost(way.version_removed, oldest) &&
      !way.flags &&
      (prefixed || !(way.prefix || way.alternative_name));
    const browsers = BROWSERS[engine].filter((each) => support[each]);
    const ways = (browser) => [support[browser]].flat();
    // What one kind of device never had, such as touch or a mouse's cursor, is no matter of age.
    const concerned = browsers.filter((each) =>
      ways(each).some((way) => way.version_added && !way.flags && !way.version_removed),
    );
    const browser = (concerned.length > 0 ? concerned : browsers).find((each) => !ways(each).some(counts));
    if (browser) return `${data.browsers[browser].name} ${oldest}`;
  }
  return undefined;
}

/** The data has names such as `constructor` and `toString`, and so does every object. */
export const child = (feature, name) => (feature && Object.hasOwn(feature, name) ? feature[name] : undefined);

export const pseudoSelector = (name) => child(data.css.selectors, name);

const { types } = data.css;
export const cssFunction = (name) =>
  [types, types.color, types.image, types['easing-function'], types['basic-shape']]
    .map((group) => child(group, name))
    .find(Boolean);
