import { serveAppShell } from './app-shell.ts';
import { receiveShares } from './share-target.ts';
import { serveStoredDownloads } from './stored-downloads.ts';

declare const self: ServiceWorkerGlobalScope;

receiveShares(self);
serveStoredDownloads(self);
serveAppShell(self);
