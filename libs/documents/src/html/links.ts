import { finish } from '@postil/anchoring';
import { cssAddresses, srcsetCandidates } from '../css';
import { LAZY_SOURCE_SETS, LAZY_SOURCES } from '../lazy-pictures';
import { type Role, roleOf } from './roles';
import { attributeOf, type Attributes, type Visitor, walkHtml } from './walk';

export interface Link {
  /** As the page writes it. */
  href: string;
  /** A variant is another size of a picture, a poster or subtitles. A resource is a style, a script or a frame. */
  kind: 'link' | 'media' | 'variant' | 'resource';
  role: Role;
  /** A link's words, or what a picture says that it shows. */
  text: string;
  title?: string;
}

export interface PageLinks {
  /** In the page's order. */
  links: Link[];
  /** What they are relative to, if not the page itself. */
  base?: string;
}

const MEDIA_TAGS = new Set(['img', 'image', 'video', 'audio', 'source', 'embed', 'object']);
const VARIANT_TAGS = new Set(['track', 'input', 'use']);
const LONGEST_ADDRESS = 2000;

export const cssReferences = (css: string): string[] =>
  Array.from(cssAddresses(css), ({ href }) => href).filter((href) => href.length <= LONGEST_ADDRESS);

/** Collects everything that a page refers to, and keeps track of the role of the element that is being read. */
export class LinkCollector implements Visitor, PageLinks {
  readonly links: Link[] = [];
  base?: string;
  role: Role = 'prose';
  private readonly outerRoles: Role[] = [];
  private inStyle = false;

  open(tag: string, attributes: Attributes): void {
    this.outerRoles.push(this.role);
    this.role = roleOf(tag, attributes, this.role);
    this.inStyle = tag === 'style';
    if (attributes.length === 0) return;
    const style = attributeOf(attributes, 'style');
    if (style?.includes('url(')) this.addCss(style);
    if (tag === 'a' || tag === 'area') {
      this.add('link', attributeOf(attributes, 'href'), '', attributeOf(attributes, 'title'));
    } else if (MEDIA_TAGS.has(tag) || VARIANT_TAGS.has(tag)) this.addMedia(tag, attributes);
    else if (tag === 'script' || tag === 'iframe' || tag === 'frame') {
      this.add('resource', attributeOf(attributes, 'src'));
    } else if (tag === 'link' && /stylesheet|preload|icon/i.test(attributeOf(attributes, 'rel') ?? '')) {
      this.add('resource', attributeOf(attributes, 'href'));
    } else if (tag === 'meta' && attributeOf(attributes, 'http-equiv')?.toLowerCase() === 'refresh') {
      this.add('link', /url\s*=\s*['"]?(.*?)['"]?$/is.exec(attributeOf(attributes, 'content') ?? '')?.[1]);
    } else if (tag === 'base') this.base ??= attributeOf(attributes, 'href');
  }

  text(data: string): void {
    if (this.inStyle) this.addCss(data);
  }

  close(): void {
    this.role = this.outerRoles.pop()!;
    this.inStyle = false;
  }

  private add(kind: Link['kind'], href: string | undefined, text = '', title?: string): void {
    if (href) this.links.push({ href, kind, role: this.role, text, title });
  }

  private addCss(css: string): void {
    for (const href of cssReferences(css)) this.add('resource', href);
  }

  private addMedia(tag: string, attributes: Attributes): void {
    for (const { name, value } of attributes) {
      if (name === 'src' || name === 'data' || name === 'href')
        this.add(MEDIA_TAGS.has(tag) ? 'media' : 'variant', value, attributeOf(attributes, 'alt'));
      else if (name === 'poster' || LAZY_SOURCES.includes(name)) this.add('variant', value);
      else if (name === 'srcset' || LAZY_SOURCE_SETS.includes(name))
        for (const { href } of srcsetCandidates(value)) this.add('variant', href);
    }
  }
}

/** A page's links without their words, in about half the time of `readHtml`. */
export function readLinks(html: string): PageLinks {
  const collector = new LinkCollector();
  finish(walkHtml(html, collector));
  return { links: collector.links, base: collector.base };
}
