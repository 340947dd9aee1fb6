import { createTarPacker } from 'modern-tar';

type Packer = ReturnType<typeof createTarPacker>['controller'];

async function* childrenOf(folder: FileSystemDirectoryEntry): AsyncIterable<FileSystemEntry> {
  const reader = folder.createReader();
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return;
    yield* batch;
  }
}

async function add(packer: Packer, entry: FileSystemEntry, name: string): Promise<void> {
  if (entry.isDirectory) {
    await packer.add({ name: `${name}/`, type: 'directory', size: 0 }).close();
    for await (const child of childrenOf(entry as FileSystemDirectoryEntry))
      await add(packer, child, `${name}/${child.name}`);
  } else {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    await file.stream().pipeTo(packer.add({ name, size: file.size, mtime: new Date(file.lastModified) }));
  }
}

/** A gzipped tar archive, as `sendfiles` makes one. A browser is told of no modes or links. */
export async function packFolder(folder: FileSystemDirectoryEntry): Promise<Blob> {
  const { readable, controller } = createTarPacker();
  const bytes = readable as ReadableStream<BufferSource>;
  const archive = new Response(bytes.pipeThrough(new CompressionStream('gzip'))).blob();
  const packed = add(controller, folder, folder.name).then(() => controller.finalize());
  return (await Promise.all([archive, packed]))[0];
}
