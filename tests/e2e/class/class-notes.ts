// The people and the words of the class that `seedClass` makes. All are made up for tests.

type NameAndUsername = [string, string];

export const TEACHER: NameAndUsername = ['Grace Okafor', 'okafor'];

export const LEARNERS: NameAndUsername[] =
  `Amina Diallo:amina, Luis Fernández:luis, ليلى حداد:layla, Chen Wei:wei,
  Priya Raman:priya, Tomás Oliveira:tomas, يوسف الخطيب:yusuf, Zoë Martin:zoe, Kwame Mensah:kwame, Sofia Rossi:sofia,
  Nguyễn Thị Mai:mai, Daniel Kim:daniel, فاطمة الزهراء بن علي:fatima, Olga Petrenko:olga, Mateo Quispe:mateo,
  Hana Sato:hana, Samuel Tesfaye:samuel, Inès Benali:ines, عمر منصور:omar, Maria Santos:maria, Arjun Mehta:arjun,
  Nia Kamau:nia, Emre Yıldız:emre, Anna-Lena Schmidt-Hohenberg:annalena, نور السيد:nour, Joseph Banda:joseph,
  Lucía Gómez:lucia, Ravi Perera:ravi, Chloé Dubois:chloe, Ben O'Connor:ben`
    .split(/,\s+/)
    .map((each) => each.split(':') as NameAndUsername);

/** The teacher, or a place in `LEARNERS`. */
type Author = 'teacher' | number;

export interface SeedNote {
  by: Author;
  /** The words that are marked. Without them it is a note on the page. */
  on?: string;
  note?: string;
  tags?: string[];
  question?: true;
  replies?: [Author, string][];
  meToo?: number[];
  answeredBy?: Author;
}

/** 29 notes lie on it: most on all of it, and some on a part. */
export const BUSY_SENTENCE = 'you can only count faces when the graph is drawn in a planar way';

const REMARKS = [
  'I got this wrong in the homework.',
  'So first redraw, then count.',
  'This will be in the test, I am sure.',
  'يجب أن نعيد الرسم أولًا ثم نعدّ الأوجه.',
  'I tried it with string and pins, and it works.',
  'Compare this with the **handshake lemma** in 4.1.',
  'The picture helped me more than the words.',
  'Check with $v - e + f = 2$ afterwards.',
  '',
  'Do not forget the region outside!',
  'هذه الفكرة مهمة للامتحان.',
  'I read this three times. A crossing looks like a vertex but it is not one, so the regions that it makes are not real faces. When I moved one corner, two of them became one.',
  'Same idea as the three houses puzzle.',
];
const TAGS = [['exam'], [], ['definition'], [], [], ['proof', 'exam'], []];

/** A note from each of `count` learners, counted from `first`. The last learner is never one. */
const remarks = (on: string, count: number, first: number): SeedNote[] =>
  Array.from({ length: count }, (_, index) => ({
    by: (first + index) % (LEARNERS.length - 1),
    on,
    note: REMARKS[(first + index) % REMARKS.length],
    tags: TAGS[(first + index) % TAGS.length],
  }));

export const ON_BUSY_PAGE: SeedNote[] = [
  { by: 'teacher', note: 'Read up to **Polyhedra** for Thursday. Ask a question wherever you are stuck.' },
  ...remarks('it divides the plane into regions called faces', 3, 4),
  {
    by: 3,
    on: 'even if a graph does not look like it is planar, it still might be',
    note: 'How do I know when to stop trying to redraw it?',
    question: true,
    replies: [['teacher', 'You cannot know by trying. That is why we need the proofs below.']],
    meToo: [8, 14],
    answeredBy: 3,
  },
  ...remarks('The graphs are the same, so if one is planar, the other must be too', 1, 19),
  ...remarks('The number of faces does not change no matter how you draw the graph', 6, 9),

  { by: 'teacher', on: BUSY_SENTENCE, note: 'This is the most common mistake in the exam.', tags: ['exam'] },
  {
    by: 1,
    on: BUSY_SENTENCE,
    note: 'Why does a crossing not make a new face?',
    question: true,
    replies: [
      [4, 'Because the crossing is not a vertex, I think.'],
      [1, 'But the region is still there on the paper.'],
      [0, '@luis move one corner and it goes away, so it belongs to the drawing.'],
    ],
    meToo: [2, 5, 7, 10, 12, 15, 21],
  },
  { by: 2, on: BUSY_SENTENCE, note: 'هل نعدّ المنطقة الخارجية وجهًا أيضًا؟', question: true, meToo: [6, 18] },
  { by: 0, on: BUSY_SENTENCE, note: 'Redraw before counting.', replies: [[9, 'Good rule, I will copy it.']] },
  ...remarks(BUSY_SENTENCE, 17, 3),
  ...remarks('you can only count faces', 5, 20),
  ...remarks('when the graph is drawn in a planar way', 3, 25),

  ...remarks("This relationship is called Euler's formula", 9, 13),
  {
    by: 'teacher',
    on: 'draw a planar graph step by step',
    note: 'Do this on paper before you read on. Keep a table of $v$, $e$ and $f$.',
    replies: [
      [11, 'Mine stayed at 2 for twelve steps.'],
      [16, 'Mine too, once I counted the outside.'],
    ],
  },
  ...remarks('Completing a circuit adds one edge, adds one face', 4, 26),
  {
    by: 0,
    on: 'This argument is essentially a proof by induction',
    note: 'Induction on what: edges or vertices?',
    question: true,
    tags: ['proof'],
    replies: [
      [20, 'Edges. Each move adds exactly one.'],
      ['teacher', 'Yes, on the number of edges.'],
    ],
    meToo: [13],
    answeredBy: 'teacher',
  },
  ...remarks('Not all graphs are planar', 7, 0),
  ...remarks('There seems to be one edge too many', 8, 8),
  ...remarks('The proof is by contradiction', 3, 15),
  {
    by: 7,
    on: 'Each face must be surrounded by at least 3 edges',
    note: 'Why at least 3? What about two edges between the same vertices?',
    question: true,
    replies: [[22, 'Our graphs have no double edges.']],
    meToo: [0, 3, 9, 17, 19, 23, 24, 26, 27, 28, 11],
  },
  ...remarks('Each face must be surrounded by at least 3 edges', 5, 21),
  {
    by: 12,
    on: 'each edge is used as a boundary exactly twice',
    note: 'Is that still true for a spike?',
    question: true,
    meToo: [1, 4, 25],
  },
  ...remarks('each edge is used as a boundary exactly twice', 2, 6),
  ...remarks('the houses and utilities puzzle', 8, 10),
  { by: 'teacher', on: 'Note the similarities and differences in these proofs', note: 'List two of each.' },
  ...remarks('the size of the smallest cycle in the graph', 4, 18),
  ...remarks('A cube is an example of a convex polyhedron', 2, 2),
  ...remarks('Think of placing the polyhedron inside a sphere', 10, 22),
  {
    by: 24,
    on: 'The face that was punctured becomes the outside face',
    note: 'Does it matter which face we cut?',
    question: true,
  },
  ...remarks('this counts each edge twice', 5, 14),
  ...remarks('There are exactly five regular polyhedra', 12, 5),
  ...remarks('each vertex has the same degree', 6, 1),
  ...remarks('This is the only regular polyhedron with pentagons as faces', 3, 27),
  ...remarks('no regular polyhedra exist with faces larger than pentagons', 5, 12),
];

/** By path: 4.2 Trees, and 4.4 Coloring. */
export const ELSEWHERE: Record<string, SeedNote[]> = {
  'index/page_42272': [
    { by: 'teacher', note: 'We need only the first half of this section.' },
    { by: 0, on: 'spanning tree', note: 'Every connected graph has one.', tags: ['definition'] },
    { by: 5, on: 'forest', note: 'Is one tree a forest too?', question: true, meToo: [8] },
  ],
  'index/page_99461': [
    ...remarks('chromatic number', 3, 0),
    { by: 6, on: 'Four Color Theorem', note: 'Proved by a computer!', replies: [[0, 'In 1976.']] },
  ],
};
