/** The fields of a final delivery (RFC 5321 section 4.4, RFC 9228). */
export function traceFields(sender: string, address: string, received?: string): string {
  const fields = [
    `Return-Path: <${sender}>`,
    `Delivered-To: ${address}`,
    ...(received ? [`Received: ${received}`] : []),
  ];
  return fields.map((field) => `${field.replace(/\p{Cc}/gu, '?')}\n`).join('');
}
