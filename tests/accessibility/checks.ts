import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { AxeResults } from 'axe-core';
import type { Frame } from 'playwright-core';
import type { Device } from '../e2e/device';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');
const SMALLEST_TARGET_PX = 44;

export type Theme = 'dark' | 'paper' | 'contrast';

/** As another tab would change it. */
function changeSetting({ page }: Device, name: string, value: unknown) {
  return page.evaluate(
    ([key, json]) => {
      localStorage.setItem(key, json);
      dispatchEvent(new StorageEvent('storage', { key }));
    },
    [`postil:${name}`, JSON.stringify(value)],
  );
}

/** Returns the app's colours in that theme. */
export async function setTheme(device: Device, theme: Theme) {
  await changeSetting(device, 'appearance', { theme, fontSize: 18 });
  return device.page.locator(`html[data-theme=${theme}]`).evaluate((root) =>
    [...root.computedStyleMap()]
      .filter(([name]) => name.startsWith('--'))
      .sort()
      .join(),
  );
}

const COLOR_RULES = ['color-contrast', 'link-in-text-block'];
/** Colours take axe longest. They depend on the theme alone, and the rest does not depend on it. */
const RULES = {
  colors: { runOnly: COLOR_RULES },
  structure: { rules: Object.fromEntries(COLOR_RULES.map((rule) => [rule, { enabled: false }])) },
};

/** A finding has the impact of its rule, so these rules could only find what is thrown away below. */
const SKIP_SLIGHT_RULES = `axe.configure({
  rules: axe._audit.rules
    .filter(({ impact }) => impact === 'minor' || impact === 'moderate')
    .map(({ id }) => ({ id, enabled: false })),
})`;

/** Axe's serious and critical findings in one document. */
export async function axeFindings(frame: Frame, rules: keyof typeof RULES) {
  if (!(await frame.evaluate('"axe" in window'))) await frame.evaluate(`${AXE}\n;${SKIP_SLIGHT_RULES}`);
  const options = {
    iframes: false,
    preload: false,
    resultTypes: ['violations'],
    ...RULES[rules],
  };
  const violations = await frame.evaluate<AxeResults['violations']>(
    `axe.run(document, ${JSON.stringify(options)}).then((results) => results.violations)`,
  );
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 160)}`));
}

/** Controls too small for a finger. As in WCAG, a link within a sentence is exempt. */
export function smallTargets({ page }: Device) {
  return page.evaluate((least) => {
    const within = [...document.querySelectorAll('dialog[open]')].at(-1) ?? document;
    const controls = within.querySelectorAll<HTMLElement>(
      'a[href], button, input, select, textarea, summary, [role=option]',
    );
    return [...controls].flatMap((control) => {
      const target = control.closest('label') ?? control;
      const { width, height } = target.getBoundingClientRect();
      const isInSentence =
        getComputedStyle(target).display === 'inline' &&
        [...target.parentElement!.childNodes].some((node) => node instanceof Text && node.data.trim());
      // Such a link spreads over its whole card.
      const isStretched = getComputedStyle(target, '::after').position === 'absolute';
      const isSmall = Math.round(Math.min(width, height)) < least;
      return isSmall && target.checkVisibility() && !isInSentence && !isStretched
        ? [`${Math.round(width)}×${Math.round(height)} px: ${target.outerHTML.slice(0, 160)}`]
        : [];
    });
  }, SMALLEST_TARGET_PX);
}

/** Controls that a bar has pushed off the side of the screen, where no scrolling reaches them. */
export function cutOffControls({ page }: Device) {
  return page.evaluate(() =>
    [...document.querySelectorAll(':is(header, nav, [role=toolbar]) :is(a, button)')]
      .filter((control) => {
        const { left, right } = control.getBoundingClientRect();
        const scrolls = /auto|scroll/.test(getComputedStyle(control.parentElement!).overflowX);
        return !scrolls && (left < -1 || right > innerWidth + 1);
      })
      .map((control) => `cut off: ${control.outerHTML.slice(0, 160)}`),
  );
}
