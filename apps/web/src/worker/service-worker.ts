import { serveAppShell } from './app-shell.ts';
import { showPushes } from './push.ts';
import { receiveShares } from './share-target.ts';
import { serveStoredDownloads } from './stored-downloads.ts';

declare const self: ServiceWorkerGlobalScope;

receiveShares(self);
serveStoredDownloads(self);
showPushes(self);
serveAppShell(self);
