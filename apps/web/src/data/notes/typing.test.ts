import '../testing/browser';
import { tagsIn } from './typing';

test.each([
  ['#soul #1960s', ['soul', '1960s']],
  ['#soul#1960s', ['soul', '1960s']],
  ['soul #1960s, rhythm and blues', ['soul', '1960s', 'rhythm and blues']],
  ['#soul #', ['soul']],
  ['C# notes, #F#', ['C# notes', 'F#']],
  ['#نهر #ماء، بحر', ['نهر', 'ماء', 'بحر']],
  ['＃河流　＃大海', ['河流', '大海']],
  [' , #', []],
])('%s', (typed, tags) => expect(tagsIn(typed)).toEqual(tags));
