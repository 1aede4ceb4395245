import type { Playback } from './playback';
import type { Player } from './player';
import { shownTranscript, timeOfSpan, type Transcript } from './video-page';

export function makePlayer(playback: Playback, transcripts: Transcript[], shown: number): Player {
  const timeOf: Player['timeOf'] = ({ position, quote }) =>
    timeOfSpan(transcripts, { start: position, end: position + quote.exact.length });
  return {
    shown: shownTranscript(transcripts, shown),
    timeOf,
    momentOf: ({ quote, time }, position) =>
      (quote && typeof position === 'number' ? timeOf({ quote, position }) : undefined) ?? time,
    goTo: (seconds) => playback.goTo(seconds),
    playFrom(seconds) {
      playback.goTo(seconds);
      playback.play();
    },
  };
}
