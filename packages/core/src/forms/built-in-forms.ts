import { draftForms } from './draft-forms.ts';
import { mhlForms } from './mhl-forms.ts';
import { scanForms } from './scan-forms.ts';

/** Our own forms, by name. One that has the name of a form of nmh prints what that one does. */
export const builtInForms: ReadonlyMap<string, string> = new Map(
  Object.entries({ ...scanForms, ...mhlForms, ...draftForms }),
);
