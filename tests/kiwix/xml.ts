import { spawnSync } from 'node:child_process';
import { DomUtils, parseDocument } from 'htmlparser2';
import type { ApiClient } from '../support/api-client';
import { PYTHON } from '../support/zim-tools';

type Node = Parameters<typeof DomUtils.getElementsByTagName>[1];

export const all = (node: Node, name: string) => DomUtils.getElementsByTagName(name, node);
export const texts = (node: Node, name: string) =>
  all(node, name).map((each) => DomUtils.textContent(each).trim());
export const text = (node: Node, name: string) => texts(node, name)[0];
export const links = (node: Node) => all(node, 'link').map(({ attribs }) => attribs);

export const getXml = async (server: ApiClient, path: string) =>
  parseDocument(await server.call('GET', path), { xmlMode: true });

/** What a strict parser, expat, has against the document. */
export const xmlFault = (xml: string) =>
  spawnSync(PYTHON, ['-c', 'import sys, xml.dom.minidom as m; m.parse(sys.stdin.buffer)'], {
    input: xml,
    encoding: 'utf8',
  }).stderr;
