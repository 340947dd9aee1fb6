import type { Block } from '@mailhouse/core/reading/message-view';
import { Contrast } from 'lucide-react';
import { Button } from '../../controls/button.tsx';

export const SWITCH_COLOURS = 'Switch this message between light and dark';

export const hasHtml = (blocks: readonly Block[]): boolean =>
  blocks.some((block) => block.kind === 'html' || (block.kind === 'message' && hasHtml(block.blocks)));

export function ColourSwitch({ blocks, run }: { blocks: readonly Block[]; run(): void }) {
  return hasHtml(blocks) && <Button icon={Contrast} label={SWITCH_COLOURS} onClick={run} />;
}
