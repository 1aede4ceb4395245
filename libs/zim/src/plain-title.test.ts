import { plainTitle } from './plain-title';

test.each([
  ['<i>Crying Time</i> (album)', 'A/Crying_Time_(album).html', 'Crying Time (album)'],
  ['&lt;i>Giraffe&lt;/i> (album)', 'Giraffe_(album)', 'Giraffe (album)'],
  ['<I>Thermococcus</i>', 'Thermococcus', 'Thermococcus'],
  ['<span class="mw-page-title-main"><i>CO<sub>2</sub></i></span>', 'CO2', 'CO2'],
  ['<i>Tom &amp; Jerry</i>', 'Tom_&_Jerry', 'Tom & Jerry'],
  ['Camping &amp; hiking', 'Camping_&_hiking', 'Camping & hiking'],
  ['<i>I</i>', 'page-7', 'I'],
])('%s loses its tags', (title, path, plain) => expect(plainTitle(title, path)).toBe(plain));

test.each([
  ['<i>: The Idiomatic Text element', 'element/i'],
  ['std::vector<T> and a < b > c', 'vector'],
  ['Why is <b>this</b> not bold?', 'questions/7/why-is-bthis-b-not-bold'],
  ['What does &amp; mean?', 'questions/8/what-does-amp-mean'],
  ['R&D', 'R&D'],
  ['<b>Café</b> & more', 'page-7'],
])('%s is meant as it stands', (title, path) => expect(plainTitle(title, path)).toBe(title));
