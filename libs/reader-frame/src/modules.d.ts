declare module 'virtual:postil-frame-script' {
  export const code: string;
  /** The code's source expression for a Content-Security-Policy. */
  export const hash: string;
}

declare module '*.css?raw' {
  const css: string;
  export default css;
}
