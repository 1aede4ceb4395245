import { createHash } from 'node:crypto';
import type { FastifyReply } from 'fastify';
import { Markup, markup } from './markup';

const STYLE = `
:root { color-scheme: light dark; font: 17px/1.5 system-ui, sans-serif }
body { max-width: 44rem; margin: 0 auto; padding: 1rem; overflow-wrap: anywhere }
form, .footer { display: flex; gap: .5rem; margin-block: 1rem }
input, button, .footer a { box-sizing: border-box; min-height: 44px; padding: .5rem .75rem; font: inherit }
input { flex: 1; min-width: 0 }
ul { padding: 0; list-style: none }
li { margin-block: 1.25rem }
li > a { font-size: 1.15rem }
cite { display: block; font-style: normal }
.book-title, .informations { display: inline-block; margin-inline-end: .75rem; font-size: .85rem; opacity: .75 }`;

const hashOf = (source: string): string => `'sha256-${createHash('sha256').update(source).digest('base64')}'`;

/** A plain page for a browser that came by a Kiwix address. It runs no script but the one that is given. */
export function sendPage(reply: FastifyReply, title: string, body: Markup, script?: string): void {
  const policy = `default-src 'none'; style-src ${hashOf(STYLE)}; form-action 'self'; frame-ancestors 'none'`;
  const page = markup`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
${body}
${script !== undefined && markup`<script>${new Markup(script)}</script>`}
</body>
</html>
`;
  void reply
    .type('text/html; charset=utf-8')
    .header('content-security-policy', script ? `${policy}; script-src ${hashOf(script)}` : policy)
    .send(page.text);
}
