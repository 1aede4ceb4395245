import { rank, wantedBy } from '../../apps/web/src/data/device/full-text/rank';
import { SegmentBuilder } from '../../apps/web/src/data/device/full-text/segment';
import { MINUS_SIGNS, WEATHER } from './minus-signs';

test.each(MINUS_SIGNS)('%s finds the same on a device', async (query, expected) => {
  const builder = new SegmentBuilder();
  WEATHER.forEach(([title, text], entry) => builder.add(entry, title, text));
  const shards = builder.finish();
  const readShard = async (shard: number) => (shards.has(shard) ? [shards.get(shard)!] : []);
  const found = await rank({ entries: WEATHER.length, readShard }, wantedBy(query));
  expect(found.map((entry) => WEATHER[entry][0])).toEqual(expected);
});
