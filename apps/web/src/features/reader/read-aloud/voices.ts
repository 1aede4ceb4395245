import type { ApiClient } from '@postil/sync-client';

export interface Voice {
  location: 'device' | 'server';
  /** Resolves when it has been said, or at the signal. `next` will probably be wanted after it. */
  say(text: string, options: { rate: number; next?: string; signal: AbortSignal }): Promise<void>;
}

/** Some browsers list their voices only a moment after they are first asked. */
const LISTING_MS = 700;

function baseLanguage(code: string): string {
  try {
    return new Intl.Locale(code.replaceAll('_', '-')).language;
  } catch {
    return code;
  }
}

/** A voice that is not local sends the text to its maker, so it is never used. */
async function localVoice(language: string): Promise<SpeechSynthesisVoice | undefined> {
  if (!('speechSynthesis' in window)) return undefined;
  if (speechSynthesis.getVoices().length === 0) {
    await new Promise((resolve) => {
      speechSynthesis.addEventListener('voiceschanged', resolve, { once: true });
      setTimeout(resolve, LISTING_MS);
    });
  }
  const fitting = speechSynthesis
    .getVoices()
    .filter(({ localService, lang }) => localService && baseLanguage(lang) === language);
  return fitting.find((voice) => voice.default) ?? fitting[0];
}

function deviceVoice(voice: SpeechSynthesisVoice): Voice {
  return {
    location: 'device',
    say: (text, { rate, signal }) =>
      new Promise((resolve, reject) => {
        const utterance = Object.assign(new SpeechSynthesisUtterance(text), {
          voice,
          rate,
          lang: voice.lang,
        });
        utterance.onend = () => resolve();
        utterance.onerror = () =>
          signal.aborted ? resolve() : reject(new Error('This device’s voice stopped.'));
        signal.addEventListener('abort', () => speechSynthesis.cancel());
        speechSynthesis.speak(utterance);
      }),
  };
}

function serverVoice(api: ApiClient, language: string): Voice {
  // One element for all sentences, since a phone lets only one that a tap began go on playing.
  const audio = new Audio();
  let ahead: { request: string; sound: Promise<Blob> } | undefined;
  function soundOf(text: string, rate: number): Promise<Blob> {
    const request = JSON.stringify({ text, language, rate });
    if (ahead?.request === request) return ahead.sound;
    const init = { method: 'POST', body: request, headers: { 'Content-Type': 'application/json' } };
    const sound = api.fetch('api/speech/speak', init).then((response) => response.blob());
    sound.catch(() => (ahead = undefined));
    ahead = { request, sound };
    return sound;
  }
  return {
    location: 'server',
    async say(text, { rate, next, signal }) {
      const sound = await soundOf(text, rate);
      if (signal.aborted) return;
      if (next) void soundOf(next, rate);
      const address = (audio.src = URL.createObjectURL(sound));
      await new Promise((resolve, reject) => {
        audio.onended = resolve;
        audio.onerror = () => reject(new Error('This device could not play the sound.'));
        signal.addEventListener('abort', () => resolve(audio.pause()));
        audio.play().catch(reject);
      }).finally(() => URL.revokeObjectURL(address));
    },
  };
}

/** The device's own voice for a language, or else the server's. */
export async function voiceFor(code: string, api: ApiClient): Promise<Voice> {
  const language = baseLanguage(code);
  const local = await localVoice(language);
  return local ? deviceVoice(local) : serverVoice(api, language);
}

/** An archive may list several languages, or none. */
export const languageOf = ({ language }: { language: string }): string | undefined =>
  /^[a-z]{2,3}\b/i.exec(language)?.[0];
