import { fieldValue, type Header } from '@mailhouse/core/message/header';
import { parameterValue, parseParameterized } from '@mailhouse/core/mime/parameters';
import type { DisplayCharset } from '@mailhouse/core/text/display-charset';

const UNENCODED = ['', '7bit', '8bit', 'binary'];

/** False for plain, unencoded text in a character set that the terminal shows as it is. */
export function needsMime(header: Header, terminal: DisplayCharset, { showsFlowed = false } = {}): boolean {
  const encoding = parseParameterized(fieldValue(header, 'content-transfer-encoding') ?? '').value.toLowerCase();
  const { value: type, parameters } = parseParameterized(fieldValue(header, 'content-type') ?? '');
  const charset = parameterValue(parameters, 'charset')?.toLowerCase() ?? 'us-ascii';
  return (
    !UNENCODED.includes(encoding) ||
    !['', 'text/plain'].includes(type.toLowerCase()) ||
    (!showsFlowed && parameterValue(parameters, 'format')?.toLowerCase() === 'flowed') ||
    (charset !== 'us-ascii' && charset !== terminal.name)
  );
}
