import { join } from 'node:path';
import {
  BufferSource,
  BufferTarget,
  EncodedAudioPacketSource,
  EncodedPacketSink,
  EncodedVideoPacketSource,
  Input,
  Mp4OutputFormat,
  Output,
  WEBM,
  WebMOutputFormat,
} from 'mediabunny';
import type { Entries } from '../../libs/documents/src/testing/archives';
import { withArchive } from '../packs/packing';
import { writeArchive } from '../support/archives';
import { sharedPath } from '../support/shared-data';

export const SHELF = sharedPath('textbooks', 'zimgit-shelf_en_2024-08.zim');
const LECTURE_SECONDS = 12;

export const writeCourse = (folder: string, name: string, entries: Entries, Scraper = 'youtube2zim 3.5.0') =>
  writeArchive(
    join(folder, `${name}.zim`),
    Object.entries(entries).map(([path, entry]) => {
      const [mimeType, content, title] = Array.isArray(entry) ? entry : ['text/html', entry];
      return { path, title, mimeType, content };
    }),
    { metadata: { Scraper, Title: name } },
  );

/** The shelf's lecture over and over, so that no encoder is needed. An MP4 has its index at its end. */
export async function longFilm(seconds: number, container: 'webm' | 'mp4') {
  const lecture = await withArchive(SHELF, async (archive) =>
    archive.read((await archive.findItem('files/lecture.webm'))!),
  );
  const input = new Input({ formats: [WEBM], source: new BufferSource(new Uint8Array(lecture)) });
  const [picture, sound] = [(await input.getPrimaryVideoTrack())!, (await input.getPrimaryAudioTrack())!];
  const output = new Output({
    format: container === 'webm' ? new WebMOutputFormat() : new Mp4OutputFormat({ fastStart: false }),
    target: new BufferTarget(),
  });
  const pictures = new EncodedVideoPacketSource((await picture.getCodec())!);
  const sounds = new EncodedAudioPacketSource((await sound.getCodec())!);
  output.addVideoTrack(pictures);
  output.addAudioTrack(sounds);
  await output.start();
  const [pictureConfig, soundConfig] = [
    (await picture.getDecoderConfig())!,
    (await sound.getDecoderConfig())!,
  ];
  for (let start = 0; start < seconds; start += LECTURE_SECONDS)
    for await (const packet of new EncodedPacketSink(picture).packets())
      await pictures.add(packet.clone({ timestamp: start + packet.timestamp }), {
        decoderConfig: pictureConfig,
      });
  for (let timestamp = 0; timestamp < seconds;)
    for await (const packet of new EncodedPacketSink(sound).packets()) {
      // Opus packets of 20 ms.
      if (timestamp < seconds)
        await sounds.add(packet.clone({ timestamp, duration: 0.02 }), { decoderConfig: soundConfig });
      timestamp += 0.02;
    }
  await output.finalize();
  return new Uint8Array(output.target.buffer!);
}
