import createPurifier, { type DOMPurify } from 'dompurify';
import { safeDeclarations } from './safe-styles';

const UNWANTED =
  'annotation, annotation-xml, audio, video, canvas, dialog, template, button, input, select, textarea, datalist, style';
const ADDRESS = /^(?:(?:xlink:|data-postil-)?href|src|srcset|poster|background|action|cite|usemap|altimg)$/;
/** A picture's paint may name a gradient or a mask, but only one of its own. */
const NAMES_OUTSIDE = /url\s*\(\s*(?!["']?#)|\\/i;
const PLAIN_WORDS = /^(?:alt|alttext|title|aria-label|open|close|separators)$/;

let purifier: DOMPurify | undefined;

function createConfined(): DOMPurify {
  const made = createPurifier();
  made.addHook('uponSanitizeAttribute', (element, attribute) => {
    const { attrName: name, attrValue: value } = attribute;
    if (name === 'style') {
      const { style } = element as Partial<HTMLElement>;
      attribute.attrValue = style
        ? safeDeclarations(style, { isInPicture: element instanceof SVGElement })
        : '';
    } else if (ADDRESS.test(name)) attribute.keepAttr = element.localName === 'use' && value.startsWith('#');
    else if (!PLAIN_WORDS.test(name) && NAMES_OUTSIDE.test(value)) attribute.keepAttr = false;
  });
  return made;
}

/** Leaves nothing in an element that could run, make a request or lead anywhere. Only then may it enter the app's document. */
export function purify(root: Element): void {
  for (const element of root.querySelectorAll(UNWANTED)) element.remove();
  (purifier ??= createConfined()).sanitize(root, {
    IN_PLACE: true,
    ADD_TAGS: ['use', 'semantics', 'none', 'mprescripts'],
    ADD_ATTR: ['form', 'columnalign'],
    FORBID_TAGS: ['form', 'marquee', 'animatecolor', 'animatemotion', 'animatetransform', 'feimage'],
    FORBID_ATTR: ['color', 'bgcolor', 'mathcolor', 'mathbackground', 'popover', 'slot', 'part', 'loading'],
  });
}
