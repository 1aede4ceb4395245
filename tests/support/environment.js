import { TestEnvironment } from 'jest-environment-node';

/** Lends tests a Playwright that is loaded once for each worker. Inside Jest's sandbox it would load for each file, and run slower. */
export default class extends TestEnvironment {
  async setup() {
    await super.setup();
    this.global.loadPlaywright = () => import('playwright-core');
  }
}
