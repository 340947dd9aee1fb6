import { encode } from 'uqr';
import styles from './parts.module.css';

export default function QrCode({ text }: { text: string }) {
  const { size, data } = encode(text, { border: 4, ecc: 'M' });
  const squares = data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : '')));
  return (
    <svg className={styles.qr} viewBox={`0 0 ${size} ${size}`} role="img" aria-label="QR code">
      <path d={squares.join('')} />
    </svg>
  );
}
