import './ui/base.css';
import './ui/controls.css';
import './shell/shell.css';
import { createRoot } from 'react-dom/client';
import { App } from './App';
import { startLanguage } from './i18n/choice';
import { loadMarkdown } from './notes/NoteText';

void startLanguage().then(() => createRoot(document.getElementById('app') as HTMLElement).render(<App />));

// Plain HTTP has no service worker, so the rest of the app is fetched while the server is still in reach.
addEventListener(
  'load',
  () =>
    void Promise.allSettled([
      loadMarkdown(),
      import('./later-screens'),
      import('./moving/later'),
      import('./notebook/files'),
      import('./voice/recording'),
    ]),
);
