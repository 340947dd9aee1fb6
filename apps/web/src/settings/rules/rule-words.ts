import type { Layout } from '@mailhouse/core/sync/feed';
import type { TypedRule } from '@mailhouse/mailbox/rules/rule-schema';
import { say } from '../../platform/appearance/view.ts';
import { folderTitle, labelTitle } from '../../platform/text/titles.ts';

export const FIELDS = new Map([
  ['from', 'From'],
  ['to', 'To'],
  ['cc', 'Cc'],
  ['subject', 'Subject'],
  ['list-id', 'List-Id'],
  ['addr', 'The address it came to'],
  ['source', 'The envelope sender'],
  ['*', 'Every message'],
  ['default', 'Whatever is left'],
]);

export const actionChoices = () =>
  new Map([
    ['store', say('Move it', 'File it')],
    ['redistribute', say('Resend it', 'Redistribute it')],
    ['archive', say('Add it to an archive file', 'Append it to an archive')],
    ['notify', 'Notify me'],
    ['discard', 'Discard it'],
  ]);

export const RESULTS = new Map([
  ['?', 'Instead of the inbox, if no rule above took it'],
  ['A', 'Instead of the inbox, whatever rules above did'],
  ['R', 'As well as the inbox'],
  ['N', 'Instead of the inbox, if the rule above applied'],
]);

export const matchesAll = (field: string) => /^(?:\*|default)$/i.test(field);

function actionText(action: TypedRule['action'], layout: Layout): string {
  switch (action.kind) {
    case 'store': {
      const labels = action.sequences?.map(labelTitle).join(' and ');
      const sequences = labels ? `, ${say('label it', 'add to')} ${labels}` : '';
      const folder = action.folder ? folderTitle(layout, action.folder) : 'the inbox';
      const seen = action.unseen === false ? say(', as read', ', as seen') : '';
      return `${say('move to', 'file in')} ${folder}${sequences}${seen}`;
    }
    case 'archive':
      return `append to ${action.path}`;
    case 'redistribute':
      return `${say('resend', 'redistribute')} to ${action.addresses.join(', ')}`;
    case 'notify':
      return 'notify me';
    case 'discard':
      return 'discard';
  }
}

export function ruleText({ field, pattern, action }: TypedRule, layout: Layout): string {
  const name = FIELDS.get(field.toLowerCase()) ?? field;
  return `${matchesAll(field) ? name : `${name} contains “${pattern}”`}: ${actionText(action, layout)}`;
}
