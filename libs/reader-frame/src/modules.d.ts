declare module 'virtual:postil-frame-script' {
  export const code: string;
  /** The code's source expression for a Content-Security-Policy. */
  export const hash: string;
  /** The same for the script that starts the PDF view. */
  export const pdfLoader: { code: string; hash: string };
}

declare module 'virtual:postil-scripted-frame' {
  /** The frame's script, with what runs an archive's own. */
  export const code: string;
  export const hash: string;
}

declare module '*.css?raw' {
  const css: string;
  export default css;
}

declare module 'virtual:postil-pdf-view' {
  /** Of the PDF view's script, from the app's page. */
  export const address: string;
}
