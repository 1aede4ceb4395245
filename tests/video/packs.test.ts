import { openDocuments } from '@postil/documents';
import { contentAt, textsAt } from '../../libs/documents/src/testing/archives';
import {
  kolibriChannel,
  listedCourse,
  tedTalks,
  youtubeCourse,
} from '../../libs/documents/src/testing/courses';
import { type Asked, pathsIn, withArchive, workbench } from '../packs/packing';
import { temporaryFolder } from '../support/archives';
import { writeCourse } from './courses';

const folder = temporaryFolder();

async function packOf(source: string, asked: Asked) {
  const bench = workbench(folder, source);
  await bench.pack({ depth: 0, ...asked });
  return bench.output;
}

test.each(['all', 'none'] as const)(
  "with media %s, a video's pack has its transcripts and its playlist",
  async (media) => {
    const pack = await packOf(await writeCourse(folder, `botany-${media}`, youtubeCourse()), {
      topics: ['Leaves'],
      media,
    });
    expect((await pathsIn(pack)).filter((path) => path.endsWith('.webm'))).toEqual(
      media === 'all' ? ['videos/a/video.webm'] : [],
    );
    await withArchive(pack, async (archive) => {
      const documents = await openDocuments(archive);
      expect((await textsAt(documents, 'index/leaves'))[0]).toMatch(/splitting water[^]*casser l’eau/);
      expect((await contentAt(documents, 'index/leaves')).includes('data-path')).toBe(media === 'all');
      expect((await documents.book('index/leaves'))!.order).toEqual([
        { path: 'index/leaves', title: 'Leaves' },
      ]);
    });
  },
);

const channel = kolibriChannel(1);

test.each([
  ['Botany', youtubeCourse(), 'youtube2zim 3.5.0', ['index/leaves', 'index/roots']],
  ['Botany 1', listedCourse(), 'youtube2zim 2.3.0', ['leaves.html', 'roots.html']],
  ['Plants', channel.entries, 'unknown', [channel.video, 'video.webm', 'en.vtt', channel.sheet, channel.pdf]],
  ['Leaves', tedTalks('newest'), 'ted2zim 3.2.0', ['leaves', 'videos/7/video.webm']],
])(
  'the playlist, topic or video "%s" is packed by its name, and reads in the pack',
  async (topic, entries, scraper, paths) => {
    const pack = await packOf(await writeCourse(folder, topic, entries, scraper), {
      topics: [topic],
      media: 'all',
    });
    expect(await pathsIn(pack)).toEqual(expect.arrayContaining(paths));
    expect(await pathsIn(pack)).not.toContain('bark.html');
    await withArchive(pack, async (archive) =>
      expect((await textsAt(await openDocuments(archive), paths[0]))[0]).toContain('splitting water'),
    );
  },
);
