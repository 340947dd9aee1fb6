// What the npm package exports as `mailhouse/core`. All of it is promised, so its types show none of the inner ones.
export { type ErrorKind, MailhouseError } from '../errors.ts';
export { type Folder, parseFolder } from './folder.ts';
export { type Message, type MessagePart, parseMessage } from './message.ts';
export { compileScanFormat, type ScanOptions, type ScanPlace } from './scan-format.ts';
