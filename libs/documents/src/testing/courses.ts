import type { Entries } from './archives';

// Small archives in the layouts of the scrapers of video courses.

const stamp = (seconds: number) => new Date(seconds * 1000).toISOString().slice(11, 23);

/** A cue every four seconds. */
export const vttOf = (lines: string[]) =>
  `WEBVTT\n\n${lines.map((line, at) => `${stamp(at * 4)} --> ${stamp(at * 4 + 4)}\n${line}\n`).join('\n')}`;

const SAID = ['A leaf catches light,', 'and spends it on splitting water.'];
const DIT = ['Une feuille capte la lumière,', 'et s’en sert pour casser l’eau.'];
const FILM = Uint8Array.of(0x1a, 0x45, 0xdf, 0xa3, 1, 2, 3, 4, 5);

const json = (value: unknown): Entries[string] => ['application/json', JSON.stringify(value)];
const script = (text: string): Entries[string] => ['text/javascript', text];
const subtitles = (lines: string[]): Entries[string] => ['text/vtt', vttOf(lines)];
const APPLICATION = '<div id="app"></div><script src="app.js"></script>';

/** Version 3: "Leaves" has subtitles and chapters, "Roots" has neither, and both are in two playlists. */
export function youtubeCourse({ film = FILM as Uint8Array, said = SAID, dit = DIT } = {}): Entries {
  const author = { channelTitle: 'Garden school' };
  const stub = (title: string, route: string): Entries[string] => [
    'text/html',
    `<meta http-equiv="refresh" content="0;URL='../index.html#/${route}'" />`,
    title,
  ];
  const [leaves, roots] = ['Leaves', 'Roots'].map((title) => ({
    title,
    slug: title.toLowerCase(),
    duration: 'PT1M5S',
  }));
  return {
    'index.html': APPLICATION,
    'channel.json': json({ userLongUploadsPlaylist: 'uploads', userLivesPlaylist: null }),
    'playlists.json': json({ playlists: [{ slug: 'botany' }] }),
    'playlists/botany.json': json({
      title: 'Botany',
      description: 'A first course',
      author,
      videos: [leaves, roots],
    }),
    'playlists/uploads.json': json({ title: 'Uploads', author, videos: [roots, leaves, roots] }),
    'index/botany': stub('Botany', 'playlist/botany'),
    'index/uploads': stub('Uploads', 'playlist/uploads'),
    'index/leaves': stub('Leaves', 'watch/leaves?list=uploads'),
    'index/roots': stub('Roots', 'watch/roots?list=uploads'),
    'videos/leaves.json': json({
      title: 'Leaves',
      description: 'Why leaves are <green>.',
      author,
      videoPath: 'videos/a/video.webm',
      subtitlePath: 'videos/a',
      subtitleList: [
        { code: 'fr', name: 'French - fr' },
        { code: 'en', name: 'English - en' },
      ],
      chapterList: [{ startTime: 4, endTime: 8, title: 'Water' }],
    }),
    'videos/roots.json': json({
      title: 'Roots',
      author,
      videoPath: 'videos/b/video.webm',
      subtitlePath: null,
      subtitleList: [],
    }),
    'videos/a/video.webm': ['video/webm', film],
    'videos/a/video.en.vtt': subtitles(said),
    'videos/a/video.fr.vtt': subtitles(dit),
    'videos/b/video.webm': ['video/webm', film],
  };
}

const playerOf = (folder: string) =>
  `<video><source src="${folder}video.webm"><track kind="subtitles" src="${folder}fr.vtt" srclang="fr" label="French">` +
  `<track kind="subtitles" src="${folder}en.vtt" srclang="en" label="English"></video>`;
const filesIn = (folder: string): Entries => ({
  [`${folder}video.webm`]: ['video/webm', FILM],
  [`${folder}en.vtt`]: subtitles(SAID),
  [`${folder}fr.vtt`]: subtitles(DIT),
});

/** YouTube before version 3. */
export function listedCourse(): Entries {
  const [leaves, roots, bark] = ['Leaves', 'Roots', 'Bark'].map((title) => ({
    id: title,
    title,
    slug: title.toLowerCase(),
  }));
  const page = (title: string) =>
    `<title>${title}</title><p id="title">${title}</p>${playerOf(`videos/${title}/`)}`;
  return {
    'home.html':
      '<select><option value="all">Uploads</option><option value="botany_1">Botany 1</option></select>',
    'assets/data.js': script(
      `var json_all = ${JSON.stringify([bark, roots, leaves], null, 4)};\nvar json_botany_1 = ${JSON.stringify([leaves, roots])};\n`,
    ),
    ...Object.fromEntries([leaves!, roots!, bark!].map(({ slug, title }) => [`${slug}.html`, page(title)])),
    ...filesIn('videos/Leaves/'),
    ...filesIn('videos/Roots/'),
  };
}

export function tedTalks(version: 1 | 2 | 'newest'): Entries {
  const title = [
    { lang: 'default', text: 'Leaves' },
    { lang: 'fr', text: 'Les feuilles' },
  ];
  const page = (folder: string) =>
    `<title></title><p id="speaker">A botanist</p>${title.map(({ lang, text }) => `<p class="title lang-${lang}">${text}</p>`).join('')}` +
    `<div data-audio-lang="en">${playerOf(folder)}</div><div id="date">May 2020</div><script>play()</script>`;
  const talk = { id: 7, speaker: 'A botanist', title: version === 2 ? title : 'Leaves' };
  const list = JSON.stringify([version === 1 ? talk : { ...talk, slug: 'leaves' }]);
  if (version === 1)
    return {
      'index.html': APPLICATION,
      'JS/data.js': script(`json_data = ${list}`),
      '7/index.html': page(''),
      ...filesIn('7/'),
    };
  return {
    index: '<select><option value="en">English</option><option value="fr">French</option></select>',
    ...(version === 2
      ? { 'assets/data.js': script(`json_data = ${list}`) }
      : {
          'assets/data_en.js': script(`window.json_data = ${list}`),
          'assets/data_fr.js': script(`window.json_data = ${list}`),
        }),
    leaves: page('videos/7/'),
    ...filesIn('videos/7/'),
  };
}

/** A topic with a video, a document and an exercise. */
export function kolibriChannel(version: 1 | 2) {
  const nodes = ['Science', 'Plants', 'Leaves', 'Worksheet', 'Quiz'].map((title, at) => {
    const [slug, kind] = [title.toLowerCase(), at < 2 ? 'topic' : 'lesson'];
    const path = version === 1 ? String(at).repeat(32) : at < 2 ? `topics/${slug}.json` : `files/${slug}/`;
    return { title, slug, kind, path, subsections: [] };
  });
  type Node = (typeof nodes)[number];
  const [root, topic, video, sheet, quiz] = nodes as [Node, Node, Node, Node, Node];
  const link = ({ path, slug, title }: Node) =>
    `<a href="${version === 1 ? `./${path}` : `../#/${slug}`}">${title}</a>`;
  const page = ({ title }: Node, parents: Node[], body: string): Entries[string] => [
    'text/html',
    `<title>${title}</title><nav><ol>${parents.map((each) => `<li>${link(each)}</li>`).join('')}<li>${title}</li></ol></nav>` +
      `<h1>${title}</h1><p>About it.</p>${body}<footer><a href="./about">About this content</a></footer>`,
    title,
  ];
  const topics: Entries =
    version === 1
      ? {
          [root.path]: page(root, [], link(topic)),
          [topic.path]: page(topic, [root], [video, sheet, quiz].map(link).join('')),
          about: '<p>About</p>',
        }
      : {
          home: APPLICATION,
          'channel.json': json({ rootSlug: root.slug }),
          [root.path]: json({ ...root, parents: [], sections: [{ ...topic, subsections: [video] }] }),
          [topic.path]: json({ ...topic, parents: [root], sections: [video, sheet, quiz] }),
        };
  const pdf = version === 1 ? 'c0ffee.pdf' : 'files/c0ffee.pdf';
  const entries: Entries = {
    ...topics,
    [video.path]: page(video, [root, topic], playerOf('')),
    [sheet.path]: page(
      sheet,
      [root, topic],
      '<a href="c0ffee.pdf">Download PDF</a><iframe src="viewer.html"></iframe>',
    ),
    [quiz.path]: page(
      quiz,
      [root, topic],
      '<div id="content-container">{{ message }}</div><script src="quiz.js"></script>',
    ),
    [pdf]: ['application/pdf', '%PDF'],
    ...filesIn(''),
  };
  return {
    entries,
    root: root.path,
    topic: topic.path,
    video: video.path,
    sheet: sheet.path,
    quiz: quiz.path,
    pdf,
  };
}
