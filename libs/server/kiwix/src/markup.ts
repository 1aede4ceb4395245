import type { FastifyReply } from 'fastify';

/** XML or HTML that is safe to send as it is. */
export class Markup {
  constructor(readonly text: string) {}
}

type Value = Markup | string | number | undefined | false | Value[];

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&apos;',
};
/** XML cannot hold these even as entities, and one of them would spoil a whole feed. */
const NOT_XML = /(?![\t\n\r])\p{Cc}|[\p{Surrogate}\ufffe\uffff]/gu;

export const escape = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => ENTITIES[character]!).replace(NOT_XML, '\ufffd');

function render(value: Value): string {
  if (value instanceof Markup) return value.text;
  if (Array.isArray(value)) return value.map(render).join('');
  return value === undefined || value === false ? '' : escape(String(value));
}

/** A template in which every value is text, unless it came from another such template. */
export const markup = (parts: TemplateStringsArray, ...values: Value[]): Markup =>
  new Markup(parts.reduce((text, part, at) => text + render(values[at - 1]) + part));

export function sendXml(reply: FastifyReply, type: string, root: Markup): void {
  void reply.type(`${type};charset=utf-8`).send(`<?xml version="1.0" encoding="UTF-8"?>\n${root.text}\n`);
}
