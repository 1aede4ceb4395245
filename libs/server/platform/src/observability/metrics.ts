import { collectDefaultMetrics, Registry } from 'prom-client';

/** What `/metrics` reports. A feature passes it as `registers: [metrics]`. */
export class Metrics extends Registry {
  constructor() {
    super();
    // Sampling the event loop every 10 ms, the default, would keep an idle server awake.
    collectDefaultMetrics({ register: this, eventLoopMonitoringPrecision: 100 });
  }
}
