import { IntlMessageFormat } from 'intl-messageformat';
import type { Locator } from 'playwright-core';
import { readCatalogue } from '../../tools/i18n/catalogues.js';
import type { Device } from '../e2e/device';
import { PASSWORD } from '../support/server';

type Values = Record<string, string | number>;

/** Drives a device in any language, by the English of its labels. */
export class Visitor {
  private readonly catalogue: Record<string, string>;

  constructor(
    readonly device: Device,
    private readonly language: string,
    /** Checks what is on the screen now. */
    readonly inspect: (name: string) => Promise<void>,
  ) {
    this.catalogue = language === 'en' ? {} : readCatalogue(language);
  }

  say(english: string, values: Values = {}) {
    const isolate = (value: string | number) =>
      this.language === 'ar' && typeof value === 'string' ? `\u2068${value}\u2069` : value;
    const isolated = Object.fromEntries(
      Object.entries(values).map(([name, value]) => [name, isolate(value)]),
    );
    const message = this.catalogue[english] || english.replace(/##.*/, '');
    return new IntlMessageFormat(message, this.language).format(isolated) as string;
  }

  press(english: string, values?: Values, within?: Locator) {
    return this.device.activate(this.device.button(this.say(english, values), within).first());
  }

  sees(english: string, values?: Values) {
    return this.device.sees(this.say(english, values));
  }

  open(path: string) {
    return this.device.navigate(path);
  }

  /** From the screen for that. */
  async signIn(username: string) {
    await this.device.field(this.say('Username')).fill(username);
    await this.device.field(this.say('Password')).fill(PASSWORD);
    await this.device.page.keyboard.press('Enter');
    await this.device.page.locator('.sync-status[data-tone=saved]').waitFor();
  }

  /** Opens a screen, waits for `selector` in it, and inspects it. */
  async screen(name: string, path: string, selector: string) {
    await this.open(path);
    await this.device.page.locator(selector).first().waitFor();
    await this.device.page.locator('.screen .loading-bar').first().waitFor({ state: 'detached' });
    await this.inspect(name);
  }

  /** Opens a dialog by its button, inspects it once `selector` is in it, and closes it. */
  async dialog(name: string, button: string, selector = 'h2', values?: Values) {
    await this.press(button, values);
    await this.device.dialog.locator(selector).first().waitFor();
    await this.inspect(name);
    await this.press('Close', {}, this.device.dialog);
  }
}
