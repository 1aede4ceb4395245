// The entry of a task process: decoding a long recording would hold up every socket in the process.
import { serveTasks } from '@postil/heavy-work';
import {
  AudioSampleSink,
  BufferSource,
  EncodedPacketSink,
  Input,
  type InputAudioTrack,
  MATROSKA,
  MP4,
  OGG,
  WAVE,
  WEBM,
} from 'mediabunny';
import { OpusDecoder } from 'opus-decoder';
import { MAX_SECONDS, resample, SAMPLE_RATE } from './samples';

async function* opusFrames(track: InputAudioTrack): AsyncGenerator<Float32Array> {
  // Opus itself mixes down and resamples.
  const decoder = new OpusDecoder({ channels: 1, sampleRate: SAMPLE_RATE });
  await decoder.ready;
  try {
    for await (const { data } of new EncodedPacketSink(track).packets())
      yield decoder.decodeFrame(data).channelData[0]!;
  } finally {
    decoder.free();
  }
}

async function* pcmFrames(track: InputAudioTrack): AsyncGenerator<Float32Array> {
  for await (const sample of new AudioSampleSink(track).samples()) {
    const { numberOfFrames, numberOfChannels } = sample;
    const [mixed, channel] = [new Float32Array(numberOfFrames), new Float32Array(numberOfFrames)];
    for (let planeIndex = 0; planeIndex < numberOfChannels; planeIndex++) {
      sample.copyTo(channel, { planeIndex, format: 'f32-planar' });
      channel.forEach((value, at) => (mixed[at]! += value / numberOfChannels));
    }
    sample.close();
    yield mixed;
  }
}

/** Decodes WAV, and the Opus that browsers record. Any other recording, or a damaged one, is `unknown`. */
async function decodeAudio(bytes: Uint8Array): Promise<Uint8Array | 'unknown' | 'too-long'> {
  const input = new Input({ source: new BufferSource(bytes), formats: [WEBM, MATROSKA, MP4, OGG, WAVE] });
  try {
    const track = await input.getPrimaryAudioTrack();
    const isOpus = track?.codec === 'opus';
    if (!track || !(isOpus || /^(pcm|[au]law)/.test(track.codec ?? ''))) return 'unknown';
    const rate = isOpus ? SAMPLE_RATE : track.sampleRate;
    const frames: Float32Array[] = [];
    let count = 0;
    for await (const frame of isOpus ? opusFrames(track) : pcmFrames(track)) {
      if ((count += frame.length) > MAX_SECONDS * rate) return 'too-long';
      frames.push(frame);
    }
    const whole = new Float32Array(count);
    frames.reduce((at, frame) => (whole.set(frame, at), at + frame.length), 0);
    const samples = resample(whole, rate).map((value) => Math.max(-1, Math.min(1, value)) * 32767);
    return new Uint8Array(new Int16Array(samples).buffer);
  } catch {
    return 'unknown';
  } finally {
    input.dispose();
  }
}

const tasks = { decodeAudio };
export type AudioTasks = typeof tasks;
serveTasks(tasks);
