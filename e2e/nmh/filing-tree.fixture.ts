import { folderFiles, type Setup } from './home.fixture.ts';

export function message(subject: string, day = 1): string {
  return `From: kim@example.org\nDate: ${day} Jan 2020 12:00:00 +0000\nSubject: ${subject}\n\nAbout ${subject}.\n`;
}

const numbered = (folder: string, numbers: number[]) =>
  Object.fromEntries(numbers.map((number) => [number, message(`${folder} ${number}`)]));

/** A tree with gaps, sequences, subfolders and an empty folder. `more` adds to it. */
export function filingTree(more: Setup = {}): Setup {
  return {
    ...more,
    profile: `Unseen-Sequence: unseen\nWelcome: disable\n${more.profile ?? ''}`,
    files: {
      ...folderFiles('inbox', numbered('inbox', [3, 4, 5, 10, 12, 120])),
      'Mail/inbox/.mh_sequences': 'cur: 10\nunseen: 4-5 12\nwork: 3 5\n',
      ...folderFiles('inbox/sub', { ...numbered('sub', [2]), '.mh_sequences': 'unseen: 2\n' }),
      ...folderFiles('inbox/sub/deep', []),
      ...folderFiles('done', { ...numbered('done', [1, 4]), '.mh_sequences': 'cur: 1\nwork: 4\n' }),
      ...folderFiles('empty', []),
      'Mail/context': 'Current-Folder: inbox\n',
      ...more.files,
    },
  };
}

/** Runs `line` on a pseudo-terminal, where `answers` are typed. Only the files and the success are left to compare. */
export function onTerminal(line: string, answers: string): string {
  return `printf '${answers}' | script -qec '${line}' /dev/null >/dev/null`;
}
