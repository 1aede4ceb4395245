/** A headless browser has no voices, so this init script stands in for them. Utterances gather in `window.spoken`. */
export function standInVoices() {
  const voices = [
    { name: 'remote', lang: 'en-US', localService: false, default: true },
    { name: 'French', lang: 'fr-FR', localService: true },
    { name: 'local', lang: 'en_GB', localService: true },
  ];
  const spoken: object[] = [];
  const stand = {
    getVoices: () => voices,
    speak: (utterance: object) => spoken.push(utterance),
    cancel() {},
  };
  Object.defineProperty(window, 'speechSynthesis', { value: stand });
  Object.assign(window, {
    spoken,
    SpeechSynthesisUtterance: class {
      constructor(readonly text: string) {}
    },
  });
}
