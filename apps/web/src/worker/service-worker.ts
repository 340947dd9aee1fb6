import { serveAppShell } from './app-shell.ts';
import { receiveShares } from './share-target.ts';

declare const self: ServiceWorkerGlobalScope;

receiveShares(self);
serveAppShell(self);
