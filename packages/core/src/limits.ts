const KiB = 1024;
const MiB = 1024 * KiB;

export const limits = {
  /** A header that never ends would otherwise be read into memory whole. */
  headerBytes: 2 * MiB,
  /** Nested multiparts would otherwise exhaust the stack. */
  mimeDepth: 64,
  /** A body of nothing but boundaries would otherwise exhaust memory. */
  mimeParts: 10_000,
  /** An attached message in base64 is decoded into memory to be shown; a larger one can only be downloaded. */
  encodedMessageBytes: 32 * MiB,
  /** A huge body would otherwise be decoded whole, to be shown or quoted. */
  shownTextBytes: 4 * MiB,
  /** Bounds the time taken to compile a format or an mhl filter, and the steps of a run, as no format can loop. */
  formatSourceBytes: 64 * KiB,
  /** Field widths would otherwise let a short format fill memory. */
  formatOutputBytes: 1 * MiB,
  /** A file to import that is in UTF-16, or has CR for LF, is converted in memory. */
  convertedFileBytes: 100 * MiB,
} as const;
