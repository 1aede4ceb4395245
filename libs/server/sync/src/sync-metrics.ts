import { Injectable } from '@nestjs/common';
import { Metrics } from '@postil/server/platform';
import { Counter, Gauge, Histogram } from 'prom-client';

@Injectable()
export class SyncMetrics {
  readonly sockets: Gauge;
  readonly openLayers: Gauge;
  readonly closes: Counter<'code'>;
  readonly slowReaders: Counter;
  readonly committedUpdates: Counter;
  readonly commitSeconds: Histogram;
  readonly deliveries: Counter;
  readonly catchUps: Counter;
  readonly compactions: Counter<'outcome'>;

  constructor(registry: Metrics) {
    const named = (name: string, help: string): { name: string; help: string; registers: Metrics[] } => ({
      name: `postil_sync_${name}`,
      help,
      registers: [registry],
    });
    this.sockets = new Gauge(named('sockets', 'Open sockets'));
    this.openLayers = new Gauge(named('open_layers', 'Layers with an open socket'));
    this.closes = new Counter({
      ...named('closes_total', 'Sockets closed by the gateway'),
      labelNames: ['code'],
    });
    this.slowReaders = new Counter(named('slow_readers_total', 'Sockets dropped for falling behind'));
    this.committedUpdates = new Counter(named('updates_total', 'Updates committed to the log'));
    this.commitSeconds = new Histogram({
      ...named('commit_seconds', 'Time to commit one group of updates'),
      buckets: [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5],
    });
    this.deliveries = new Counter(named('deliveries_total', 'Live updates written to sockets'));
    this.catchUps = new Counter(named('catch_ups_total', 'Pages read from the log in place of the bus'));
    this.compactions = new Counter({
      ...named('compactions_total', 'Sidecars compacted, overtaken by another change, or failed'),
      labelNames: ['outcome'],
    });
  }
}
