import { App } from '@capacitor/app';
import { type Shell, type ShellListener, unwrapLink } from '@postil/app-shell';
import { describeHanded } from './handed-files';

/** Links and files from other apps. The plugin holds back the one that started the app until something listens. */
export function listenForArrivals(): Shell['listen'] {
  const waiting: string[] = [];
  let listener: ShellListener | undefined;

  function deliver(): void {
    const current = listener;
    if (!current) return;
    for (const url of waiting.splice(0)) {
      const link = unwrapLink(url);
      if (link !== undefined) current.onLink(link);
      else describeHanded(url).then(current.onFile, current.onFailure);
    }
  }

  void App.addListener('appUrlOpen', ({ url }) => {
    waiting.push(url);
    deliver();
  });
  void App.addListener('resume', () => listener?.onResume());

  return (next) => {
    listener = next;
    deliver();
    return () => void (listener === next && (listener = undefined));
  };
}
