import './ui/base.css';
import './ui/controls.css';
import './shell/shell.css';
import { createRoot } from 'react-dom/client';
import { App } from './App';
import { startLanguage } from './i18n/choice';
import { prepareForOffline } from './install/installation';

void startLanguage().then(() => createRoot(document.getElementById('app') as HTMLElement).render(<App />));

prepareForOffline();
