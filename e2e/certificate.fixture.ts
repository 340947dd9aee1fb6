import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Makes a self-signed certificate for localhost and 127.0.0.1 in `directory`. `path` is its file. */
export function makeCertificate(directory: string) {
  const [keyPath, path] = ['key.pem', 'certificate.pem'].map((name) => join(directory, name));
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=localhost';
  const names = ['-addext', 'subjectAltName=DNS:localhost,IP:127.0.0.1'];
  execFileSync('openssl', [...request.split(' '), ...names, '-keyout', keyPath, '-out', path], { stdio: 'pipe' });
  return { key: readFileSync(keyPath), cert: readFileSync(path), keyPath, path };
}
