import { createHash } from 'node:crypto';
import { compress, concatBytes } from '@postil/zim';
import { CompressionSample } from './compression-sample';

const noisy = (n: number) => Buffer.from(createHash('sha512').update(`${n}`).digest('base64').repeat(4));
const plain = () => Buffer.from('river '.repeat(60));

test('guesses are corrected, so that the pages add up to their cluster', async () => {
  const sample = new CompressionSample();
  const contents = Array.from({ length: 150 }, (_, n) => (n < 100 ? plain() : noisy(n)));
  const pages = contents.map(() => ({ packedBytes: 0 }));
  const sum = () => pages.reduce((bytes, { packedBytes }) => bytes + packedBytes, 0);
  for (const [at, page] of pages.entries()) {
    await sample.add(page, contents[at]!);
    if (at % 50 === 49) await sample.measureIfDoubled();
  }
  const { length } = await compress(concatBytes(contents));
  // The last fifty did not double the cluster, and were taken for as plain as the rest.
  expect(sum()).toBeLessThan(length / 10);

  await sample.measure();
  // Each page is rounded up.
  expect(sum() - length).toBeGreaterThanOrEqual(0);
  expect(sum() - length).toBeLessThanOrEqual(pages.length);
  expect(pages[149]!.packedBytes).toBeGreaterThan(60);
});
