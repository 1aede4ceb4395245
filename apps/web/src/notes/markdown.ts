import MarkdownIt from 'markdown-it';

// With `html` off, markup in a note is escaped. A picture would be a request to a host of the writer's choosing.
const markdown = new MarkdownIt({ html: false, linkify: true, breaks: true }).disable('image');

markdown.validateLink = (url) => /^(https?:\/\/|mailto:)/i.test(url);
markdown.renderer.rules.link_open = (tokens, index, options, _environment, renderer) => {
  tokens[index]?.attrSet('target', '_blank');
  tokens[index]?.attrSet('rel', 'noopener noreferrer');
  return renderer.renderToken(tokens, index, options);
};

export const renderMarkdown = (text: string): string => markdown.render(text);
