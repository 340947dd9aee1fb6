import type { TypedRule } from '@mailhouse/mailbox/rules/rule-schema';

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

export const ACTIONS = new Map([
  ['store', 'File it'],
  ['redistribute', 'Redistribute it'],
  ['archive', 'Append it to an archive'],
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

function actionText(action: TypedRule['action']): string {
  switch (action.kind) {
    case 'store': {
      const sequences = action.sequences?.length ? `, add to ${action.sequences.join(' and ')}` : '';
      return `file in ${action.folder || 'the inbox'}${sequences}${action.unseen === false ? ', as seen' : ''}`;
    }
    case 'archive':
      return `append to ${action.path}`;
    case 'redistribute':
      return `redistribute to ${action.addresses.join(', ')}`;
    case 'notify':
      return 'notify me';
    case 'discard':
      return 'discard';
  }
}

export function ruleText({ field, pattern, action }: TypedRule): string {
  const name = FIELDS.get(field.toLowerCase()) ?? field;
  return `${matchesAll(field) ? name : `${name} contains “${pattern}”`}: ${actionText(action)}`;
}
