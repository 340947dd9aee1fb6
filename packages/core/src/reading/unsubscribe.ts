import { limits } from '../limits.ts';
import { fieldValue, type Header } from '../message/header.ts';

export interface WaysToUnsubscribe {
  /** An https address that takes the POST of RFC 8058. */
  oneClick?: string;
  mailto?: string;
  page?: string;
}

/** The fields that `waysToUnsubscribe` reads, without decoding the whole header. */
export function unsubscribeFields(header: Header) {
  return ['list-unsubscribe', 'list-unsubscribe-post'].map((name) => ({
    name,
    value: fieldValue(header, name, limits.fieldBytes) ?? '',
  }));
}

/** What a list offers in List-Unsubscribe. White space inside the brackets is no part of an address (RFC 2369 section 2). */
export function waysToUnsubscribe(fields: readonly { name: string; value: string }[]): WaysToUnsubscribe {
  const packed = (wanted: string) =>
    fields.find(({ name }) => name.toLowerCase() === wanted)?.value.replace(/\s/g, '') ?? '';
  const addresses = Array.from(packed('list-unsubscribe').matchAll(/<([^<>]+)>/g), ([, address = '']) => address);
  const first = (pattern: RegExp) => addresses.find((address) => pattern.test(address));
  const takesPost = /^List-Unsubscribe=One-Click$/i.test(packed('list-unsubscribe-post'));
  return {
    oneClick: takesPost ? first(/^https:\/\/./i) : undefined,
    mailto: first(/^mailto:./i),
    page: first(/^https?:\/\/./i),
  };
}
