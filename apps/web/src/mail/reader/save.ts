/** Downloads what is at an address, under the name that its server gives unless `name` does. */
export function save(address: string, name = ''): void {
  Object.assign(document.createElement('a'), { href: address, download: name }).click();
}
