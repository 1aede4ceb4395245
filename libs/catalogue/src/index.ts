export { archiveNameAt, isMetalinkAddress, safeName, webAddress } from './addresses';
export { decodeText } from './decode-text';
export { FormatError } from './format-error';
export { parseMetalink, type Pieces, type RemoteFile } from './metalink';
