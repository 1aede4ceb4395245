import type { Card } from '@postil/annotations';
import { exportAnki } from '../exports';
import { quoted } from '../testing/layer';

function rowOf(passage: string, fields: Partial<Card>, options = {}) {
  const note = { layer: 'layer', id: 'note' };
  const place = { ...quoted(passage), title: 'Bees' };
  const card = {
    id: 'id1',
    note,
    place,
    question: '',
    answer: '',
    blanks: [],
    tags: [],
    created: '',
    reviews: [],
  };
  const file = exportAnki([{ ...card, ...fields }], {
    noteTypes: { basic: 'Basic', cloze: 'Cloze' },
    deckOf: () => 'Bio::logy',
    linkTo: () => 'http://school.test/read?mark=1',
    ...options,
  });
  const lines = file.trimEnd().split('\n');
  expect(lines.slice(0, -1)).toEqual([
    '#separator:Tab',
    '#html:true',
    '#guid column:1',
    '#notetype column:2',
    '#deck column:3',
    '#tags column:6',
  ]);
  return lines
    .at(-1)!
    .split('\t')
    .map((cell) => cell.slice(1, -1).replaceAll('""', '"'));
}

test('a question has a guid, a deck, formulas for MathJax, its passage, a link and tags', () => {
  const question = 'Is $a<b$?\n"Why"\tnot';
  expect(rowOf('drone', { question, answer: '**Yes**', tags: ['key idea', 'exam'] })).toEqual([
    'postil-id1',
    'Basic',
    'Postil::Bio:logy',
    '<div dir="auto"><p>Is \\(a&#60;b \\)?<br> &#34;Why&#34; not</p> </div>',
    '<div dir="auto"><p><strong>Yes</strong></p> </div><blockquote><div dir="auto">drone</div></blockquote><p><a href="http://school.test/read?mark=1">Bees</a></p>',
    'key_idea exam',
  ]);
});

test('neither a formula nor code ends a cloze early', () => {
  const [formula, code] = ['\\(\\frac{1}{x^{2}}\\)', 'a::b}'];
  const passage = `${formula} and ${code}`;
  const blanks: Card['blanks'] = [
    [0, formula.length],
    [passage.indexOf(code), passage.length],
  ];
  const [, type, , text] = rowOf(
    passage,
    { blanks },
    { noteTypes: { basic: 'Basique', cloze: 'Texte à trous' } },
  );
  expect(type).toBe('Texte à trous');
  expect(text).toBe('<div dir="auto">{{c1::\\(\\frac{1}{x^{2} } \\)}} and {{c1::a&#58;&#58;b&#125;}}</div>');
});

test.each(['<img src=x>', '[sound:a.mp3]', '[latex]a[/latex]', '{{c2::a}}', '![a](http://a.test/)'])(
  '%s stays text, wherever it is typed',
  (text) => {
    const answer = `${text} \`${text}\` \\(${text}\\)\n\n    ${text}`;
    const [, , , front, back] = rowOf(text, { question: text, answer });
    expect(front + back).not.toMatch(/<img|\[(sound:|latex)|\{\{/);
  },
);
