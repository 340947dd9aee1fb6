import { domainToASCII } from 'node:url';
import { fieldValue, type Header } from '@mailhouse/core/message/header';

/** What came with a message, as opposed to in it. */
export interface Envelope {
  /** Empty for a bounce. */
  sender?: string | undefined;
  address?: string | undefined;
  /** It has been read already, where it was fetched from. */
  isSeen?: boolean | undefined;
}

/** What the server that made the final delivery wrote down of the envelope. */
export function recordedEnvelope(header: Header): Envelope {
  return {
    sender: fieldValue(header, 'return-path')?.replace(/^<(.*)>$/, '$1'),
    address: fieldValue(header, 'delivered-to'),
  };
}

/** Accounts have an international domain in its xn-- form, and so does mail, but the LMTP library decodes that. */
export function withAsciiDomain(address: string): string {
  const start = address.lastIndexOf('@') + 1;
  const domain = address.slice(start);
  return start > 0 && /\P{ASCII}/u.test(domain) ? address.slice(0, start) + (domainToASCII(domain) || domain) : address;
}

/** The fields of a final delivery (RFC 5321 section 4.4, RFC 9228). */
export function traceFields(sender: string, address: string, received?: string): string {
  const fields = [
    `Return-Path: <${sender}>`,
    `Delivered-To: ${address}`,
    ...(received ? [`Received: ${received}`] : []),
  ];
  return fields.map((field) => `${field.replace(/\p{Cc}/gu, '?')}\n`).join('');
}
