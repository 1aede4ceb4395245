import '../../data/testing/browser';
import { firstChoices } from './plan-choices';

const old = (option: string, topics: string[], budgetBytes = 5e6) =>
  ({
    summary: { sizeBytes: 4e6 },
    pack: { option, budgetBytes, profile: { topics, pages: [], depth: 1, media: 'all' } },
  }) as any;

test('widening starts from the option that was taken, with its budget', () =>
  expect(firstChoices(1e9, old('deep', ['Nile']))).toMatchObject({
    budget: '5 MB',
    depth: 2,
    media: false,
    everything: false,
  }));

test('a pack of the whole archive is not narrowed to the one page that it is widened for', () =>
  expect(firstChoices(1e9, old('requested', []), 'Nile')).toMatchObject({
    pages: ['Nile'],
    everything: true,
  }));

test('a budget that no longer fits gives way to the free space', () =>
  expect(firstChoices(1e9, old('requested', [], 9e9)).budget).toBe('800 MB'));
