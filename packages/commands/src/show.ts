import { showCommand } from './showing/show-command.ts';

export default showCommand(() => import('./mhshow.ts'));
